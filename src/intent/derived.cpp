#include "intent/derived.hpp"

#include "geometry/intersect.hpp"
#include "intent/clusters.hpp"
#include "solve/equations.hpp"
#include "solve/measure.hpp"

namespace trueup::intent {
namespace {

using solve::Constraint;
using solve::Element;
using solve::ElementType;
using solve::Quantity;

/// Three normals that span less volume than this do not fix a corner, nor two with a smaller sine an edge.
constexpr double kClearAngle = 0.15;
/// A loop with more corners has no root point worth its cost.
constexpr size_t kMostLoopCorners = 12;
constexpr double kKnown = 1e-9;

Constraint lies_on(int point, int face) { return equal(sum_of(measure(Quantity::offset, point, face)), 0); }

class Corners {
 public:
  explicit Corners(Design& design) : design_(design), faces_at_(design.part.corners.size()), sites_(faces_at_.size()) {
    for (const Edge& edge : design.part.edges)
      for (const CornerId corner : {edge.from, edge.to})
        for (const FaceId id : {edge.left, edge.right}) faces_at_[corner.index].push_back(design.face_at(id));
    for (std::vector<int>& faces : faces_at_) sort_unique(faces);
  }

  const std::vector<int>& faces_at(CornerId corner) const { return faces_at_[corner.index]; }

  Vec3 normal_of(int face, const Vec3& point) const {
    return offset_from(primitive_of(design_.model[face]), point).normal;
  }

  /// The point where three of a corner's faces meet; null where none do so clearly.
  const Site* site_at(CornerId corner) {
    std::optional<Site>& site = sites_[corner.index];
    if (!site) site = find(faces_at(corner), design_.part.corners[corner].position);
    return site->faces.empty() ? nullptr : &*site;
  }

 private:
  Site find(const std::vector<int>& faces, Vec3 point) {
    constexpr size_t kMostTried = 6;
    constexpr int kNewtonSteps = 4;
    if (faces.size() < 3 || faces[0] == kNone) return {};
    const auto volume_of = [&](const std::array<int, 3>& three) {
      return dot(normal_of(three[0], point), cross(normal_of(three[1], point), normal_of(three[2], point)));
    };
    std::array<int, 3> best{faces[0], faces[1], faces[2]};
    for (size_t i = 1; faces.size() > 3 && i < std::min(kMostTried, faces.size()); ++i)
      for (size_t j = i + 1; j < std::min(kMostTried, faces.size()); ++j)
        if (const std::array three{faces[0], faces[i], faces[j]};
            std::abs(volume_of(three)) > std::abs(volume_of(best)))
          best = three;
    const double volume = std::abs(volume_of(best));
    if (!(volume > kClearAngle)) return {};
    for (int step = 0; step < kNewtonSteps; ++step) {
      std::array<Offset, 3> at;
      for (int i = 0; i < 3; ++i) at[i] = offset_from(primitive_of(design_.model[best[i]]), point);
      Vec3 move;
      for (int i = 0; i < 3; ++i) move += at[i].distance * cross(at[(i + 1) % 3].normal, at[(i + 2) % 3].normal);
      point -= move / dot(at[0].normal, cross(at[1].normal, at[2].normal));
      if (norm(move) < kKnown * design_.model.size()) break;
    }
    Site site{design_.add_auxiliary({.origin = point}), 0, {best.begin(), best.end()}};
    for (const int face : best) site.uncertainty = std::max(site.uncertainty, 2 * design_.faces[face].slack / volume);
    design_.define(site.element,
                   lies_on(site.element, best[0]) + lies_on(site.element, best[1]) + lies_on(site.element, best[2]));
    return site;
  }

  Design& design_;
  std::vector<std::vector<int>> faces_at_;  ///< Starting with kNone if one is not analytic.
  std::vector<std::optional<Site>> sites_;
};

class Deriver {
 public:
  explicit Deriver(Design& design) : design_(design), model_(design.model), corners_(design) {}

  DerivedFeatures run() && {
    const Part& part = design_.part;
    for (const CornerId corner : part.corners.ids())
      if (const Site* site = corners_.site_at(corner)) found_.points.push_back(*site);
    for (const Edge& edge : part.edges) add_edge(edge);
    for (int f = 0; f < design_.face_count(); ++f) {
      if (model_[f].is(ElementType::torus)) add_torus(f);
      if (model_[f].is(ElementType::plane))
        for (const Loop& loop : part.faces[design_.faces[f].id].loops) add_root_point(f, loop);
    }
    return std::move(found_);
  }

 private:
  double slack_of(int a, int b) const { return design_.faces[a].slack + design_.faces[b].slack; }

  void add_torus(int face) {
    const FaceUncertainty& uncertainty = design_.faces[face].uncertainty;
    for (const double sign : {1.0, -1.0})
      if (solve::Sum sum{{measure(Quantity::major_radius, face), sign * measure(Quantity::radius, face)}};
          value_of(model_, sum) > uncertainty.radius + uncertainty.major_radius)
        found_.lengths.push_back({std::move(sum), {face}, uncertainty.radius + uncertainty.major_radius});
  }

  void add_root_point(int face, const Loop& loop) {
    if (loop.size() < 3 || loop.size() > kMostLoopCorners) return;
    std::vector<int> points;
    Site root{.faces = {face}};
    Vec3 mean;
    for (const Coedge& coedge : loop) {
      const Site* corner = corners_.site_at(design_.part.start_of(coedge));
      const int other = design_.face_at(design_.part.edges[coedge.edge].other_than(design_.faces[face].id));
      if (corner == nullptr || !model_[other].is(ElementType::plane)) return;
      points.push_back(corner->element);
      mean += model_[corner->element].origin / count_of(loop);
      root.uncertainty = std::max(root.uncertainty, corner->uncertainty / 2);
    }
    root.element = design_.add_auxiliary({.origin = mean});
    design_.define(root.element, solve::average(root.element, points));
    found_.points.push_back(std::move(root));
  }

  void add_edge(const Edge& edge) {
    int a = design_.face_at(edge.left);
    int b = design_.face_at(edge.right);
    if (a == kNone || b == kNone || edge.convexity == Convexity::tangent) return;
    if (model_[a].type > model_[b].type) std::swap(a, b);
    const Vec3& point = design_.part.corners[edge.from].position;
    if (norm(cross(corners_.normal_of(a, point), corners_.normal_of(b, point))) < kClearAngle) return;
    const bool are_parallel = model_[a].has_direction() && model_[b].has_direction() &&
                              design_.leader(Bond::direction, a) == design_.leader(Bond::direction, b);
    if (model_[b].is(ElementType::plane)) {
      add_straight(edge, a, b);
    } else if (are_parallel &&
               (model_[a].is(ElementType::plane) || design_.leader(Bond::axis, a) == design_.leader(Bond::axis, b))) {
      add_circle(edge, a, b, point);
    } else if (model_[a].is(ElementType::plane) && model_[b].is(ElementType::cylinder)) {
      add_ellipse(a, b);
    }
  }

  /// A direction that is square to two others.
  int add_hinge(int a, int b) {
    const int hinge = design_.add_auxiliary(
        {.type = ElementType::direction, .axis = normalized(cross(model_[a].axis, model_[b].axis))});
    design_.define(hinge, perpendicular(model_, hinge, a) + perpendicular(model_, hinge, b));
    return hinge;
  }

  double hinge_uncertainty(int a, int b) const {
    return (design_.faces[a].uncertainty.direction + design_.faces[b].uncertainty.direction) /
           norm(cross(model_[a].axis, model_[b].axis));
  }

  void add_straight(const Edge& edge, int a, int b) {
    const Vec3 along = normalized(cross(model_[a].axis, model_[b].axis));
    const auto ends_squarely = [&](CornerId corner) {
      return std::ranges::any_of(corners_.faces_at(corner), [&](int face) {
        return face != kNone && model_[face].is(ElementType::plane) && norm(cross(model_[face].axis, along)) < kKnown;
      });
    };
    // Between square ends its direction and its length are those planes' own.
    if (!ends_squarely(edge.from) && !ends_squarely(edge.to))
      found_.lines.push_back({add_hinge(a, b), hinge_uncertainty(a, b), {a, b}});
    if (ends_squarely(edge.from) && ends_squarely(edge.to)) return;
    const Site* from = corners_.site_at(edge.from);
    const Site* to = corners_.site_at(edge.to);
    if (from == nullptr || to == nullptr) return;
    const solve::Sum length = sum_of(measure(Quantity::distance, from->element, to->element));
    if (const double uncertainty = from->uncertainty + to->uncertainty; value_of(model_, length) > 3 * uncertainty)
      found_.lengths.push_back({length, {a, b}, uncertainty});
  }

  void add_circle(const Edge& edge, int a, int b, const Vec3& near) {
    const Axis axis{model_[b].origin, model_[b].axis};
    if (!model_[a].is(ElementType::cylinder) && !model_[b].is(ElementType::cylinder)) {
      const Vec3 point =
          onto_all(std::array{primitive_of(model_[a]), primitive_of(model_[b])}, near, model_.precision());
      const int circle = design_.add_auxiliary({.type = ElementType::circle,
                                                .origin = axis.foot(point),
                                                .axis = axis.direction,
                                                .major_radius = axis.distance(point)});
      const auto on = [&](int face) { return equal(sum_of(measure(Quantity::profile, circle, face, b)), 0); };
      design_.define(circle, solve::coaxial(b, circle) + on(a) + on(b));
      found_.lengths.push_back({sum_of(measure(Quantity::major_radius, circle)), {b, a}, 2 * slack_of(a, b)});
    }
    const Site* from = corners_.site_at(edge.from);
    const Site* to = corners_.site_at(edge.to);
    if (from == nullptr || to == nullptr || from == to) return;
    solve::Measure turn = measure(Quantity::turn, from->element, to->element, b);
    turn.place.x = value_of(model_, turn) / model_.size();
    found_.angles.push_back({sum_of(std::copysign(1, turn.place.x) * turn),
                             {b, a},
                             model_.arc((from->uncertainty + to->uncertainty) / axis.distance(near)),
                             true});
  }

  void add_ellipse(int plane, int cylinder) {
    const auto section = elliptic_section(primitive_of(model_[cylinder]), std::get<Plane>(primitive_of(model_[plane])));
    if (!section || section->minor_radius < kClearAngle * section->major_radius ||
        norm(cross(model_[plane].axis, model_[cylinder].axis)) < kClearAngle)
      return;
    const int centre = design_.add_auxiliary({.origin = section->frame.origin});
    design_.define(centre, solve::on_axis(centre, cylinder) + lies_on(centre, plane));
    const int minor = add_hinge(plane, cylinder);
    const int tip = design_.add_auxiliary({.origin = section->at(0)});
    design_.define(tip, lies_on(tip, plane) + lies_on(tip, cylinder) +
                            equal(sum_of(measure(Quantity::along, tip, centre, minor)), 0));
    const double uncertainty = slack_of(plane, cylinder) * section->major_radius / section->minor_radius;
    found_.points.push_back({centre, uncertainty, {cylinder, plane}});
    found_.lengths.push_back({sum_of(measure(Quantity::distance, tip, centre)), {cylinder, plane}, uncertainty});
    found_.lines.push_back({add_hinge(plane, minor), hinge_uncertainty(plane, cylinder), {cylinder, plane}});
  }

  Design& design_;
  const solve::Model& model_;
  Corners corners_;
  DerivedFeatures found_;
};

}  // namespace

void propose_topology(Design& design, Proposals& proposals) {
  Corners corners(design);
  for (const CornerId id : design.part.corners.ids()) {
    const std::vector<int>& faces = corners.faces_at(id);
    if (faces.size() < 4 || faces[0] == kNone) continue;
    const Vec3& point = design.part.corners[id].position;
    // Where faces touch, tangency is what keeps them together.
    const auto touches_another = [&](int a) {
      return std::ranges::any_of(faces, [&](int b) {
        return a != b && norm(cross(corners.normal_of(a, point), corners.normal_of(b, point))) < kClearAngle;
      });
    };
    const Site* site = std::ranges::any_of(faces, touches_another) ? nullptr : corners.site_at(id);
    if (site == nullptr) continue;
    Link link{.faces = faces};
    for (const int face : faces)
      if (std::ranges::find(site->faces, face) == site->faces.end()) link.constraint += lies_on(site->element, face);
    proposals.push_back({RegularityType::topology, {std::move(link)}});
  }
}

DerivedFeatures derive_features(Design& design) { return Deriver(design).run(); }

void propose_parallel_lines(Design& design, const std::vector<Direction>& directions, const std::vector<Site>& lines,
                            Proposals& proposals) {
  std::vector<Site> all = lines;
  for (const Direction& direction : directions)
    all.push_back({direction.leader, direction.uncertainty, {direction.leader}});
  std::vector<Feature> features;
  features.reserve(all.size());
  for (const Site& line : all)
    features.push_back({design.model[line.element].axis, line.uncertainty, 0, count_of(features)});
  const auto link = [&](int a, int b) {
    if (std::min(a, b) >= count_of(lines) ||
        norm(cross(features[a].value, features[b].value)) < design.model.precision() / design.model.size() * 10)
      return Link{};
    Link parallel{solve::parallel(all[a].element, all[b].element), all[a].faces};
    parallel.faces.insert(parallel.faces.end(), all[b].faces.begin(), all[b].faces.end());
    return parallel;
  };
  propose_clusters(features, {RegularityType::parallel, Bond::none, true, design.model.size(), link}, proposals);
}

}  // namespace trueup::intent
