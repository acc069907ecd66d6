#include "intent/design.hpp"

#include "geometry/farthest_points.hpp"
#include "geometry/small_matrix.hpp"
#include "run/parallel.hpp"
#include "solve/offset.hpp"
#include "solve/point_sums.hpp"

namespace trueup::intent {
namespace {

using solve::Element;
using solve::ElementType;

constexpr int kAnchoredTriangles = 6;
/// Anchors let a face move by a share of the tolerance, or so many times its slack.
constexpr double kAnchorShare = 0.3;
constexpr double kAnchorSlack = 4;
/// No variable moves farther than this share of the size, or so many times the slack: the first order must hold.
constexpr double kLongestStride = 2e-3;
constexpr double kStridePerSlack = 300;
constexpr int kExtremes = 24;
/// Shares of the part's tolerance: a slack that cannot take a face out of it, and how much of it a face may use.
constexpr double kNegligibleSlack = 0.02;
constexpr double kUsedTolerance = 0.7;
/// However little a face's points mind, its direction and its radii move by no more than this.
constexpr double kWidestTurn = 4 * kDegree;
constexpr double kWidestAnalyticTurn = 0.005 * kDegree;
constexpr double kWidestRadiusShare = 0.2;
/// A model whose faces mostly miss being square or parallel, but by less than this, is inexact as a whole. Its faces
/// may move by some times the median miss, up to a share of the size.
constexpr double kMissedAngle = 0.15 * kDegree;
constexpr double kSlackPerMiss = 6;
constexpr double kMostInexact = 1e-3;

std::vector<Vec3> anchors_of(const Part& part, const Face& face) {
  std::vector<Vec3> anchors;
  const size_t stride = (part.triangles_of(face).size() + kAnchoredTriangles - 1) / kAnchoredTriangles;
  for (size_t i = 0; i < part.triangles_of(face).size(); i += stride) {
    const auto corners = part.mesh.corners(part.triangles_of(face)[i]);
    for (const Vec3& corner : corners)
      anchors.push_back(projected(*face.primitive, mix(mean_of<Vec3>(corners), corner, 0.7)));
  }
  return anchors;
}

std::vector<Vec3> extremes_of(std::span<const Vec3> points) {
  return farthest_points(points, std::min(kExtremes, count_of(points)), mean_of(points));
}

double largest_offset(const Element& surface, std::span<const Vec3> points) {
  const solve::SurfaceOffset offset(surface);
  double largest = 0;
  for (const Vec3& point : points) largest = std::max(largest, std::abs(offset.at(point)));
  return largest;
}

FaceUncertainty uncertainty_of(const Element& surface, const solve::Quadratic& cost, double size, double widest_turn) {
  constexpr double kRidge = 1e-14;
  std::array<double, solve::kMotions> variance{};
  const auto motions = motions_of(surface.type);
  for (int i = 0; i < count_of(motions); ++i) {
    NormalEquations<solve::kMostVariables> equations{cost.curvature};
    equations.right[i] = 1;
    const auto column = equations.solve(kRidge, kRidge / square(size));
    variance[motions[i]] = column ? (*column)[i] : square(size);
  }
  const auto spread = [&](std::initializer_list<solve::Motion> some) {
    double sum = 0;
    for (const solve::Motion motion : some) sum += variance[motion];
    return std::sqrt(sum);
  };
  return {std::min(spread({solve::tilt_x, solve::tilt_y}) / size, widest_turn),
          spread({solve::shift_x, solve::shift_y, solve::shift_z}),
          std::min(spread({solve::swell}), kWidestRadiusShare * surface.radius),
          std::min(spread({solve::widen}), kWidestRadiusShare * std::abs(surface.major_radius)),
          std::min(spread({solve::open}) / size, widest_turn)};
}

}  // namespace

Design::Design(const Part& of, const Support& support, std::optional<double> tolerance)
    : part(of), model(of.precision.size), has_tolerance_(tolerance.has_value()), element_of_(of.faces.size(), kNone) {
  std::vector<std::pair<double, FaceId>> by_area;
  for (const FaceId id : part.faces.ids())
    if (const Face& face = part.faces[id]; face.primitive && !face.is_facet)
      by_area.emplace_back(part.mesh_area(face), id);
  std::ranges::stable_sort(by_area, std::greater{}, &std::pair<double, FaceId>::first);
  for (const auto& [area, id] : by_area) add_face(id, area, support[part.patch_of(id)]);
  if (faces.empty()) return;
  for (const Edge& edge : part.edges)
    if (const int a = face_at(edge.left), b = face_at(edge.right); a != kNone && b != kNone && a != b) {
      faces[a].neighbours.push_back(b);
      faces[b].neighbours.push_back(a);
    }
  std::vector<double> slacks;
  for (DesignFace& face : faces) {
    sort_unique(face.neighbours);
    slacks.push_back(face.slack);
    centre_ += face.points[0] / face_count();
  }
  exactness_ = quantile(slacks, 0.5);
  allow_for_inexact_model();
  // A scan's errors are random, so no size of it is nearer to what was meant than its uncertainty says.
  exactness_ = part.precision.is_scan() ? INFINITY : std::min(exactness_, part.precision.noise);
  for (DesignFace& face : faces) face.slack = tolerance.value_or(face.slack);
  bonds_.assign(static_cast<int>(Bond::none), DisjointSets(faces.size()));
  measure_uncertainties();
}

void Design::add_face(FaceId id, double area, const FaceSupport& support) {
  const Face& face = part.faces[id];
  element_of_[id.index] = add_auxiliary(centred_on(solve::element_of(*face.primitive), mean_of<Vec3>(support.points)));
  faces.push_back({id, area, support.slack, support.points, anchors_of(part, face)});
  faces.back().widest_turn = support.is_analytic_in_input && !has_tolerance_ ? kWidestAnalyticTurn : kWidestTurn;
  if (has_tolerance_ || (!support.bounds.empty() && support.slack > kNegligibleSlack * part.precision.loose))
    faces.back().extremes = extremes_of(support.bounds.empty() ? support.points : support.bounds);
}

void Design::allow_for_inexact_model() {
  std::vector<double> misses;
  for (int a = 0; a < face_count(); ++a)
    for (const int b : faces[a].neighbours) {
      if (b < a || !model[a].has_direction() || !model[b].has_direction()) continue;
      const double miss = std::abs(std::remainder(angle_between(model[a].axis, model[b].axis), kPi / 2));
      if (miss < kMissedAngle) misses.push_back(miss * std::sqrt(faces[b].area / 12));
    }
  const double miss = misses.empty() ? 0 : quantile(misses, 0.5);
  if (miss < exactness_ / 2) return;
  for (DesignFace& face : faces) {
    face.slack = std::max(face.slack, std::min(kSlackPerMiss * miss, kMostInexact * model.size()));
    face.widest_turn = kWidestTurn;
    if (!has_tolerance_) face.extremes.clear();
  }
}

void Design::measure_uncertainties() {
  const solve::Quadratics all = costs(model);
  parallel_for(face_count(), [&](int f) {
    DesignFace& face = faces[f];
    face.least_cost = all[f].cost;
    const double now = largest_offset(model[f], face.extremes);
    const double loose = part.precision.loose;
    face.farthest =
        has_tolerance_ ? std::max(face.slack, now) : std::max(kUsedTolerance * loose, now + kNegligibleSlack * loose);
    face.uncertainty = uncertainty_of(model[f], all[f], model.size(), face.widest_turn);
  });
}

solve::Quadratics Design::costs(const solve::Model& shape) const {
  constexpr int kFacesPerTask = 32;
  solve::Quadratics all(faces.size());
  parallel_for((face_count() + kFacesPerTask - 1) / kFacesPerTask, [&](int task) {
    for (int f = task * kFacesPerTask; f < std::min(face_count(), (task + 1) * kFacesPerTask); ++f) {
      const DesignFace& face = faces[f];
      all[f] = expand_squares(shape[f], face.points, shape.size());
      all[f].finish(1 / (count_of(face.points) * square(face.slack)));
      solve::Quadratic held = expand_squares(shape[f], face.anchors, shape.size());
      held.finish(1 / (count_of(face.anchors) *
                       square(std::max(kAnchorSlack * face.slack, kAnchorShare * part.precision.loose))));
      all[f].add(held);
      const double stride = std::max(kLongestStride * shape.size(), kStridePerSlack * face.slack);
      for (int i = 0; i < shape.variables_of(f); ++i) all[f].curvature[i][i] += 1 / square(stride);
    }
  });
  return all;
}

double Design::strain(int face, const Element& surface, double cost) const {
  const DesignFace& own = faces[face];
  if (!is_proper(surface) || std::isnan(cost)) return INFINITY;
  const double at_extremes = own.extremes.empty() ? 0 : square(largest_offset(surface, own.extremes) / own.farthest);
  return has_tolerance_ ? at_extremes : std::max(cost - own.least_cost, at_extremes > 1 ? at_extremes : 0);
}

int Design::add_auxiliary(const Element& element) {
  definitions_.emplace_back();
  return model.add(element);
}

}  // namespace trueup::intent
