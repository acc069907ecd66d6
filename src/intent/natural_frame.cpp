#include "intent/natural_frame.hpp"

#include "geometry/direct_fit.hpp"

namespace trueup::intent {
namespace {

/// Directions and positions within this angle, or share of the size, count as one.
constexpr double kSame = 1e-4;
/// Areas within this share of each other count as equal, whatever the tessellation.
constexpr double kSameArea = 0.02;
/// A part with this share of its area about one axis is turned.
constexpr double kTurnedShare = 0.25;
constexpr size_t kMostTried = 64;

/// A plane's point and outward normal, or an axis.
struct Bearing {
  Axis line;
  double area = 0;
  bool is_plane = false;

  bool is_along(const Vec3& direction) const { return norm(cross(line.direction, direction)) < kSame; }
  bool is_across(const Vec3& direction) const { return std::abs(dot(line.direction, direction)) < kSame; }
};

class Framer {
 public:
  explicit Framer(const Part& part) : part_(part) {
    for (const Face& face : part.faces) {
      if (!face.primitive || face.is_facet) continue;
      if (const auto* plane = std::get_if<Plane>(&*face.primitive))
        bearings_.push_back({{plane->origin, plane->axis}, part.mesh_area(face), true});
      if (const auto axis = axis_of(*face.primitive)) bearings_.push_back({*axis, part.mesh_area(face)});
    }
    std::ranges::stable_sort(bearings_, std::greater{}, &Bearing::area);
    for (int t = 0; t < part.mesh.triangle_count(); ++t) {
      const double area = norm(part.mesh.area_vector(t));
      centroid_ += area * mean_of<Vec3>(part.mesh.corners(t));
      area_ += area;
    }
    centroid_ = centroid_ / area_;
  }

  Frame run() const {
    const auto principal = principal_axes(part_.mesh.vertices).vectors;
    const Bearing* main = heaviest([](const Bearing&) { return true; }, &Framer::area_along);
    const Vec3 z = upright(main != nullptr ? main->line.direction : principal[0]);
    const Bearing* axial_element =
        heaviest([&](const Bearing& b) { return !b.is_plane && b.is_along(z); }, &Framer::area_about);
    const bool turned = axial_element != nullptr && area_about(*axial_element) > kTurnedShare * area_;
    const Frame turn = Frame::about(
        {}, z, across(z, axial_element, norm(reject(principal[2], z)) > 0.5 ? principal[2] : principal[1]));
    Vec3 origin = lowest(z) * z;
    for (const Vec3& direction : {turn.x, turn.y})
      origin += (turned ? dot(axial_element->line.origin, direction) : lowest(direction)) * direction;
    return {origin, turn.x, turn.y, z};
  }

 private:
  template <class Test>
  double area_of(Test counts) const {
    double area = 0;
    for (const Bearing& bearing : bearings_) area += counts(bearing) ? bearing.area : 0;
    return area;
  }

  double area_along(const Bearing& one) const {
    return area_of([&](const Bearing& b) { return b.is_along(one.line.direction); });
  }

  double area_about(const Bearing& one) const {
    return area_of([&](const Bearing& b) {
      return !b.is_plane && b.is_along(one.line.direction) &&
             one.line.distance(b.line.origin) < kSame * part_.precision.size;
    });
  }

  template <class Test>
  const Bearing* heaviest(Test counts, double (Framer::*weigh)(const Bearing&) const) const {
    const Bearing* best = nullptr;
    double most = 0;
    size_t tried = 0;
    for (const Bearing& bearing : bearings_)
      if (counts(bearing) && tried++ < kMostTried)
        if (const double weight = (this->*weigh)(bearing); weight > most)
          std::tie(most, best) = std::pair(weight, &bearing);
    return best;
  }

  std::pair<double, double> extent(const Vec3& direction) const {
    std::pair<double, double> range{INFINITY, -INFINITY};
    for (const Vec3& vertex : part_.mesh.vertices)
      range = {std::min(range.first, dot(vertex, direction)), std::max(range.second, dot(vertex, direction))};
    return range;
  }

  /// The sense in which the part stands on its largest plane, or else is heavier below.
  Vec3 upright(const Vec3& direction) const {
    std::array<double, 2> largest{};
    for (const Bearing& b : bearings_)
      if (double& side = largest[dot(b.line.direction, direction) < 0 ? 0 : 1]; b.is_plane && b.is_along(direction))
        side = std::max(side, b.area);
    const auto [low, high] = extent(direction);
    const bool is_clear = std::abs(largest[0] - largest[1]) > kSameArea * (largest[0] + largest[1]);
    return (is_clear ? largest[0] > largest[1] : 2 * dot(centroid_, direction) <= low + high) ? direction : -direction;
  }

  /// Along the longer side; on a round part, towards its largest hole.
  Vec3 across(const Vec3& z, const Bearing* axial_element, const Vec3& otherwise) const {
    if (const Bearing* side = heaviest([&](const Bearing& b) { return b.is_across(z); }, &Framer::area_along)) {
      const Vec3 other = normalized(cross(z, side->line.direction));
      const auto length = [&](const Vec3& direction) { return extent(direction).second - extent(direction).first; };
      return upright(length(other) > length(side->line.direction) ? other : side->line.direction);
    }
    for (const Bearing& b : bearings_)
      if (axial_element != nullptr && !b.is_plane &&
          axial_element->line.distance(b.line.origin) > kSame * part_.precision.size)
        return b.line.origin - axial_element->line.origin;
    return otherwise;
  }

  double lowest(const Vec3& direction) const {
    std::array<double, 2> least{INFINITY, INFINITY};
    for (const Bearing& b : bearings_)
      if (double& kind = least[b.is_plane ? 0 : 1]; b.is_plane ? b.is_along(direction) : b.is_across(direction))
        kind = std::min(kind, dot(b.line.origin, direction));
    return std::isfinite(least[0]) ? least[0] : (std::isfinite(least[1]) ? least[1] : extent(direction).first);
  }

  const Part& part_;
  std::vector<Bearing> bearings_;  ///< The largest first.
  Vec3 centroid_;
  double area_ = 0;
};

}  // namespace

Frame natural_frame(const Part& part) { return Framer(part).run(); }

}  // namespace trueup::intent
