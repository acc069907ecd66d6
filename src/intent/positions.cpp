#include "intent/positions.hpp"

#include "intent/clusters.hpp"
#include "solve/equations.hpp"

namespace trueup::intent {
namespace {

using solve::Constraint;
using solve::Element;
using solve::ElementType;

/// The share of the size within which positions are near misses.
constexpr double kNearMiss = 1e-3;
/// Directions are known to be square where the cosine is below this.
constexpr double kSquare = 1e-9;
/// Planes that bound an edge between them may close no more than this share of it.
constexpr double kRoom = 0.3;

Site site_of(const Design& design, int face, double direction_uncertainty) {
  const double lever = norm(design.model[face].origin - design.centre());
  return {face, design.faces[face].uncertainty.position + direction_uncertainty * lever, {face}};
}

/// By face: the shortest straight edge that ends on it without bounding it.
std::vector<double> shortest_steps(const Design& design) {
  const Part& part = design.part;
  std::vector<double> at_corner(part.corners.size(), INFINITY);
  for (const Edge& edge : part.edges)
    for (const CornerId corner : {edge.from, edge.to})
      if (edge.from != edge.to)
        at_corner[corner.index] =
            std::min(at_corner[corner.index], norm(part.corners[edge.from].position - part.corners[edge.to].position));
  std::vector<double> steps(design.face_count(), INFINITY);
  for (const Edge& edge : part.edges)
    for (const FaceId id : {edge.left, edge.right})
      if (const int face = design.face_at(id); face != kNone)
        steps[face] = std::min({steps[face], at_corner[edge.from.index], at_corner[edge.to.index]});
  return steps;
}

Link link_of(const Site& a, const Site& b, Constraint constraint) {
  Link link{std::move(constraint), a.faces};
  link.faces.insert(link.faces.end(), b.faces.begin(), b.faces.end());
  return link;
}

/// `project` gives what of a position is compared, and `tie` the constraint between two sites.
template <class Project, class Tie>
void cluster_sites(const Design& design, const std::vector<Site>& sites, Likeness likeness, Project project, Tie tie,
                   Proposals& proposals) {
  std::vector<Feature> features;
  features.reserve(sites.size());
  const double near = likeness.bond == Bond::none ? 0 : kNearMiss * design.model.size();
  for (const Site& site : sites)
    features.push_back(
        {project(design.model[site.element].origin - design.centre()), site.uncertainty, near, count_of(features)});
  likeness.link = [&](int a, int b) {
    // Most corners follow from the faces, and it would take long to prove each so.
    const bool is_derived = std::max(sites[a].element, sites[b].element) >= design.face_count();
    if (is_derived && norm(features[a].value - features[b].value) < holding_limit(design.model) / 100) return Link{};
    return link_of(sites[a], sites[b], tie(sites[a], sites[b]));
  };
  propose_clusters(features, likeness, proposals);
}

template <class Tie>
void cluster_across(const Design& design, const std::vector<Site>& sites, const Direction& direction, Likeness likeness,
                    Tie tie, Proposals& proposals) {
  cluster_sites(
      design, sites, std::move(likeness), [&](const Vec3& p) { return reject(p, direction.axis); }, tie, proposals);
}

void cluster_along(const Design& design, const std::vector<Site>& sites, const Direction& direction, Bond bond,
                   Proposals& proposals) {
  cluster_sites(
      design, sites, {RegularityType::equal_positions_1d, bond},
      [&](const Vec3& p) {
        return Vec3{dot(p, direction.axis), 0, 0};
      },
      [&](const Site& a, const Site& b) { return equal(rise(a, b, direction), 0); }, proposals);
}

std::vector<Site> centres_of(const Design& design, ElementType type) {
  std::vector<Site> sites;
  for (int f = 0; f < design.face_count(); ++f)
    if (design.model[f].is(type)) sites.push_back(site_of(design, f, 0));
  return sites;
}

void append(std::vector<Site>& sites, const std::vector<Site>& more) {
  sites.insert(sites.end(), more.begin(), more.end());
}

}  // namespace

std::vector<Site> axes_of(Design& design, const Direction& direction) {
  std::vector<Site> sites;
  for (const int face : direction.faces)
    if (design.model[face].is_axial() && design.leads(Bond::axis, face))
      sites.push_back(site_of(design, face, direction.uncertainty));
  return sites;
}

std::vector<Site> sites_along(Design& design, const std::vector<Direction>& directions, int direction) {
  const Direction& own = directions[direction];
  std::vector<Site> sites;
  for (const int face : own.faces)
    if (design.model[face].is(ElementType::torus) ||
        (design.model[face].is(ElementType::plane) && design.leads(Bond::plane, face)))
      sites.push_back(site_of(design, face, own.uncertainty));
  if (direction >= kImportantDirections) return sites;
  for (const Direction& other : directions)
    if (std::abs(dot(other.axis, own.axis)) < kSquare) append(sites, axes_of(design, other));
  append(sites, centres_of(design, ElementType::sphere));
  return sites;
}

void propose_shared_places(Design& design, const std::vector<Direction>& directions, Proposals& proposals) {
  const std::vector<double> steps = shortest_steps(design);
  for (const Direction& direction : directions) {
    cluster_across(
        design, axes_of(design, direction), direction, {RegularityType::aligned_axes, Bond::axis},
        [](const Site& a, const Site& b) { return solve::on_axis(b.element, a.element); }, proposals);
    std::vector<Site> planes;
    for (const int face : direction.faces)
      if (design.model[face].is(ElementType::plane)) {
        Site& plane = planes.emplace_back(site_of(design, face, direction.uncertainty));
        plane.uncertainty = std::min(plane.uncertainty, kRoom * steps[face]);
      }
    cluster_along(design, planes, direction, Bond::plane, proposals);
  }
}

void propose_equal_positions(Design& design, const std::vector<Direction>& directions, const std::vector<Site>& points,
                             Proposals& proposals) {
  std::vector<Site> centres = centres_of(design, ElementType::sphere);
  append(centres, points);
  for (int d = 0; d < std::min(kImportantDirections, count_of(directions)); ++d) {
    const Direction& direction = directions[d];
    const auto is_new = [&](const Site& a, const Site& b) {
      return points.empty() || std::max(a.element, b.element) >= design.face_count();
    };
    std::vector<Site> sites = axes_of(design, direction);
    append(sites, centres);
    const auto in_line = [&](const Site& a, const Site& b) {
      const bool first_turns = design.model[a.element].is_axial();
      if (!is_new(a, b) || (first_turns && design.model[b.element].is_axial())) return Constraint{};
      if (first_turns || design.model[b.element].is_axial())
        return first_turns ? solve::on_axis(b.element, a.element) : solve::on_axis(a.element, b.element);
      const int line = design.add_auxiliary({ElementType::line, design.model[a.element].origin, direction.axis});
      design.define(line, solve::parallel(line, direction.leader) + solve::on_axis(a.element, line));
      return solve::on_axis(b.element, line);
    };
    cluster_across(design, sites, direction, {RegularityType::equal_positions_2d}, in_line, proposals);
    sites = sites_along(design, directions, d);
    append(sites, points);
    const auto level = [&](const Site& a, const Site& b) {
      const bool are_planes =
          design.model[a.element].is(ElementType::plane) && design.model[b.element].is(ElementType::plane);
      return is_new(a, b) && !are_planes ? equal(rise(a, b, direction), 0) : Constraint{};
    };
    cluster_sites(
        design, sites, {RegularityType::equal_positions_1d},
        [&](const Vec3& p) {
          return Vec3{dot(p, direction.axis), 0, 0};
        },
        level, proposals);
  }
  append(centres, centres_of(design, ElementType::torus));
  const auto same = [&](const Site& a, const Site& b) {
    const bool are_derived = std::min(a.element, b.element) >= design.face_count();
    const bool is_new = points.empty() || std::max(a.element, b.element) >= design.face_count();
    // Two corners in one place would be another topology.
    return is_new && !are_derived ? solve::coincident(a.element, b.element) : Constraint{};
  };
  cluster_sites(
      design, centres, {RegularityType::equal_positions}, [](const Vec3& p) { return p; }, same, proposals);
}

void propose_axis_intersections(Design& design, const std::vector<Direction>& directions, Proposals& proposals) {
  // Each axis is tried against so many of the largest, and only where they cross clearly.
  constexpr size_t kPartners = 24;
  constexpr double kLeastSine = 0.1;
  const solve::Model& model = design.model;
  std::vector<Site> axes;
  for (const Direction& direction : directions) append(axes, axes_of(design, direction));
  std::ranges::sort(axes, {}, &Site::element);
  std::vector<Feature> crossings;
  std::vector<std::array<int, 2>> pairs;
  for (size_t i = 0; i < std::min(kPartners, axes.size()); ++i)
    for (size_t j = i + 1; j < axes.size(); ++j) {
      const Element& a = model[axes[i].element];
      const Element& b = model[axes[j].element];
      const Vec3 normal = cross(a.axis, b.axis);
      const double uncertainty = axes[i].uncertainty + axes[j].uncertainty;
      if (norm(normal) < kLeastSine || std::abs(dot(b.origin - a.origin, normal)) > uncertainty * norm(normal))
        continue;
      const Vec3 point = a.origin + dot(cross(b.origin - a.origin, b.axis), normal) / dot(normal, normal) * a.axis;
      if (norm(point - design.centre()) > model.size()) continue;
      crossings.push_back({point, uncertainty / norm(normal), 0, count_of(pairs)});
      pairs.push_back({axes[i].element, axes[j].element});
    }
  for (const Group& group : propose_clusters(crossings, {.link = [](int, int) { return Link{}; }}, proposals)) {
    std::vector<int> faces;
    for (const int pair : group.ids) faces.insert(faces.end(), pairs[pair].begin(), pairs[pair].end());
    sort_unique(faces);
    Regularity& meeting = proposals.emplace_back(Regularity{RegularityType::axis_intersection});
    const Vec3& place = crossings[group.ids[0]].value;
    const auto gap_of = [&](int face) { return Axis{model[face].origin, model[face].axis}.distance(place); };
    if (faces.size() == 2) {
      meeting.links.push_back(
          {equal(sum_of(measure(solve::Quantity::skew, faces[0], faces[1])), 0), faces, gap_of(faces[1])});
      continue;
    }
    const int point = design.add_auxiliary({.origin = place});
    design.define(point, solve::on_axis(point, faces[0]));
    for (const int face : std::span(faces).subspan(1))
      meeting.links.push_back({solve::on_axis(point, face), {faces[0], face}, gap_of(face)});
  }
}

}  // namespace trueup::intent
