#include "scan/carve/shapes.hpp"

#include <cstdint>
#include <functional>
#include <queue>
#include <utility>

#include "geometry/primitive_ops.hpp"
#include "scan/carve/capped_holes.hpp"
#include "scan/carve/shape_fits.hpp"

namespace trueup::cells {
namespace {

constexpr double kWidestLean = 32 * kDegree;
constexpr int kRounds = 4;
constexpr int kRefits = 4;
/// In squared details: of any face, of one that is not along the frame, and of one that no chance would give.
constexpr double kLeastArea = 1;
constexpr double kLeastOddArea = 5;
constexpr double kSureArea = 40;
/// A bowed side turns by less than the first angle, and an eased edge or a lump by less than the second.
constexpr double kLeastSpan = 80 * kDegree;
constexpr double kWholeSpan = 250 * kDegree;
constexpr double kLeastFill = 0.65;
/// The mean fitness of a curved face that is not whole.
constexpr double kCloseFit = 0.93;
/// A true face ends, along this share of its border, at triangles that lean by this share of the limit.
constexpr double kCrisp = 0.7;
constexpr double kTurnedAway = 0.8;
/// In reaches: surfaces that are nearer are one.
constexpr double kSame = 1.2;
/// In reaches: a small shape that lies nearer to a large one is a dent or a bulge in it.
constexpr double kDentDepth = 3;
/// What the area counts for, by how much there is to say of the surface.
constexpr double kCylinderWorth = 0.95;
constexpr double kOddWorth = 0.75;

using Refit = std::function<std::optional<Primitive>(std::span<const int>)>;

struct Candidate {
  Shape shape;
  Refit refit;
  double score = 0;
};

class Finder {
 public:
  Finder(const OrientedPoints& oriented, const Frame& frame, const Scales& scales)
      : oriented_(oriented),
        scales_(scales),
        fitter_(oriented, frame, scales),
        is_taken_(oriented.count()),
        marks_(oriented.count()) {}

  std::vector<Shape> run() && {
    for (int rounds_left = kRounds - 1; rounds_left >= 0; --rounds_left) {
      // Before the small planes, which any ring has where it runs along the frame. Small rings wait, since they may
      // yet be grown, which tells a cylinder from a cone better.
      if (rounds_left <= 1)
        for (const Axis& axis : std::vector(axes_)) take_rings(axis, rounds_left * kSureArea * square(scales_.detail));
      take_best(find_candidates(), rounds_left);
      if (rounds_left == kRounds - 1) take_capped_holes();
    }
    for (const Vec3& direction : fitter_.directions())
      for (const double sense : {1, -1}) cap_leftovers(sense * direction);
    for (int s = 0, count = count_of(shapes_); s < count; ++s) cap_ends(s);
    return std::move(shapes_);
  }

 private:
  std::vector<int> gather(std::span<const int> seeds, size_t most, const auto& admits) {
    ++walk_;
    std::vector<int> found;
    const auto visit = [&](int t) {
      if (t != kNone && std::exchange(marks_[t], walk_) != walk_ && !is_taken_[t] && admits(t)) found.push_back(t);
    };
    for (const int seed : seeds) visit(seed);
    for (size_t next = 0; next < found.size() && found.size() < most; ++next)
      for (int t = found[next], h = 3 * t; h < 3 * t + 3; ++h) visit(oriented_.mesh.across(h));
    return found;
  }

  /// 1 at the limit.
  double lean_of(const Shape& shape, int t, const Vec3& normal) const {
    static const double least_cosine = std::cos(kWidestLean);
    return (1 - shape.sense * dot(normal, oriented_.normals[t])) / (1 - least_cosine);
  }

  /// From 1 for a triangle right on the surface to 0 at the limits, and negative beyond either.
  double fitness(const Shape& shape, int t) const {
    const auto [distance, normal] = offset_from(shape.surface, oriented_.centres[t]);
    const double off = square(distance / scales_.reach);
    const double lean = lean_of(shape, t, normal);
    return off < 1 && lean < 1 ? 1 - (off + lean) / 2 : -1;
  }

  /// The share of its border where the scan turns away from it. A chance fit ends where the scan has only drifted off.
  double crisp_share(const Shape& shape) const {
    double border = 0;
    double crisp = 0;
    for (const int t : shape.triangles)
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (const int other = oriented_.mesh.across(h); other != kNone && fitness(shape, other) < 0) {
          const double length =
              norm(oriented_.mesh.vertices[oriented_.mesh.to(h)] - oriented_.mesh.vertices[oriented_.mesh.from(h)]);
          border += length;
          crisp += lean_of(shape, other, offset_from(shape.surface, oriented_.centres[other]).normal) > kTurnedAway
                       ? length
                       : 0;
        }
    return border > 0 ? crisp / border : 1;
  }

  /// The area that it explains, or 0 if it may well fit by chance.
  double score_of(const Shape& shape) const {
    const auto axis = axis_of(shape.surface);
    double area = 0;
    double whole = 0;
    for (const int t : shape.triangles) {
      area += oriented_.areas[t] * std::max(0.0, fitness(shape, t));
      whole += oriented_.areas[t];
    }
    const double squares = area / square(scales_.detail);
    if (squares < kLeastArea) return 0;
    if (!axis && fitter_.is_along_frame(std::get<Plane>(shape.surface).axis))
      return squares > kSureArea || crisp_share(shape) > kCrisp ? area : 0;
    const double span = axis ? fitter_.span_about(*axis, shape.triangles) : kTurn;
    // The back of a rib is round too, but nothing looks like a small bore.
    const bool is_bore = shape.sense < 0 && span > kWholeSpan;
    if (axis && (fitter_.fill_about(*axis, shape.triangles) < kLeastFill ||
                 (radius_of(shape.surface) < scales_.detail && !is_bore)))
      return 0;
    if (span > kWholeSpan && std::holds_alternative<Cylinder>(shape.surface)) return kCylinderWorth * area;
    if (span < kWholeSpan && area < kCloseFit * whole) return 0;
    if (span < kLeastSpan || squares < kLeastOddArea ||
        fitter_.width_of(shape.surface, shape.triangles) < scales_.detail)
      return 0;
    return (axis && span > kWholeSpan && squares > kSureArea) || crisp_share(shape) > kCrisp ? kOddWorth * area : 0;
  }

  void grow(Candidate& candidate, int refits) {
    Shape& shape = candidate.shape;
    candidate.score = 0;
    for (int refit = 0; refit < refits; ++refit) {
      const auto surface = shape.triangles.empty() ? std::nullopt : candidate.refit(shape.triangles);
      if (!surface) return;
      shape.surface = *surface;
      const int first = shape.triangles[0];
      shape.sense =
          std::copysign(1, dot(offset_from(*surface, oriented_.centres[first]).normal, oriented_.normals[first]));
      const size_t before = shape.triangles.size();
      shape.triangles = gather(shape.triangles, SIZE_MAX, [&](int t) { return fitness(shape, t) >= 0; });
      if (refit > 0 && shape.triangles.size() == before) break;
    }
    candidate.score = score_of(shape);
  }

  std::vector<Candidate> planes_at(int seed) const {
    const Vec3 nearest = std::ranges::max(fitter_.directions(), {},
                                          [&](const Vec3& d) { return std::abs(dot(d, oriented_.normals[seed])); });
    std::vector<Candidate> starts{{{.triangles = {seed}}, [this](auto some) { return fitter_.plane(some); }}};
    if (std::abs(dot(nearest, oriented_.normals[seed])) > std::cos(kWidestLean / 2))
      starts.push_back({{.triangles = {seed}}, [=, this](auto some) { return fitter_.plane_along(nearest, some); }});
    return starts;
  }

  std::vector<Candidate> turned_at(int seed) {
    constexpr size_t kPatch = 60;
    constexpr double kWidestTurn = 50 * kDegree;
    constexpr double kSameSlope = 0.3;
    const Vec3& normal = oriented_.normals[seed];
    std::vector<Candidate> starts;
    for (const Vec3& direction : fitter_.directions()) {
      if (std::abs(dot(direction, normal)) > std::sin(kWidestLean)) continue;
      std::vector<int> patch = gather({&seed, 1}, kPatch, [&](int t) {
        return dot(oriented_.normals[t], normal) > std::cos(kWidestTurn) &&
               std::abs(dot(oriented_.normals[t] - normal, direction)) < kSameSlope;
      });
      const Refit refit = [=, this](auto some) {
        const auto axis = fitter_.axis_of_normals(direction, some);
        return axis ? fitter_.turned_about(*axis, some) : std::nullopt;
      };
      if (patch.size() >= kPatch / 6) starts.push_back({{.triangles = std::move(patch)}, refit});
    }
    for (const Axis& axis : axes_)
      if (std::abs(dot(normal, normalized(cross(axis.direction, oriented_.centres[seed] - axis.origin)))) <
          kSameSlope / 2)
        starts.push_back({{.triangles = {seed}}, [=, this](auto some) { return fitter_.turned_about(axis, some); }});
    return starts;
  }

  /// A candidate's triangles are not asked for another of its kind, nor are those nearest to a seed that gave none.
  std::vector<Candidate> find_candidates() {
    constexpr size_t kNear = 6;
    std::vector<Candidate> found;
    for (const bool turned : {false, true}) {
      std::vector<bool> is_covered = is_taken_;
      for (int seed = 0; seed < oriented_.count(); ++seed) {
        if (is_covered[seed]) continue;
        for (Candidate& candidate : turned ? turned_at(seed) : planes_at(seed)) {
          grow(candidate, kRefits);
          const std::vector<int>& own = candidate.shape.triangles;
          for (size_t i = 0; i < (candidate.score > 0 ? own.size() : std::min(kNear + own.size() / 3, own.size())); ++i)
            is_covered[own[i]] = true;
          if (candidate.score > 0) found.push_back(std::move(candidate));
        }
      }
    }
    return found;
  }

  /// Small ones wait for later rounds, since the axes of the large ones give better candidates.
  void take_best(std::vector<Candidate> candidates, int rounds_left) {
    constexpr double kLargerEachRound = 4;
    const double least = rounds_left > 0 ? square(scales_.detail) * std::pow(kLargerEachRound, rounds_left) : 0;
    std::priority_queue<std::pair<double, int>> queue;
    for (int i = 0; i < count_of(candidates); ++i) queue.emplace(candidates[i].score, i);
    while (!queue.empty() && queue.top().first > least) {
      const int best = queue.top().second;
      queue.pop();
      Candidate& candidate = candidates[best];
      if (std::erase_if(candidate.shape.triangles, [&](int t) { return is_taken_[t]; }) == 0) {
        if (take(std::move(candidate.shape))) cap_bore(count_of(shapes_) - 1);
        continue;
      }
      grow(candidate, 2);
      queue.emplace(candidate.score, best);
    }
  }

  bool lies_on(const Shape& shape, const Primitive& surface) const {
    if (shape.surface.index() != surface.index()) return false;
    const auto is_near = [&](int t) {
      const Vec3 point = projected(shape.surface, oriented_.centres[t]);
      const auto [distance, normal] = offset_from(surface, point);
      return std::abs(distance) < kSame * scales_.reach &&
             norm(cross(normal, offset_from(shape.surface, point).normal)) < kWidestLean / 4;
    };
    return std::ranges::all_of(shape.triangles, is_near);
  }

  /// Whether it is small and runs beside a far larger shape, no farther off than `depth`.
  bool is_dent(const Shape& shape, double depth, bool of_planes_too) const {
    constexpr double kLarger = 5;
    const double area = fitter_.area_of(shape.triangles);
    return std::ranges::any_of(shapes_, [&](const Shape& other) {
      if (shape.is_inferred || (is_plane(other.surface) && !of_planes_too) ||
          fitter_.area_of(other.triangles) < kLarger * area)
        return false;
      const auto following = std::ranges::count_if(shape.triangles, [&](int t) {
        const auto [distance, normal] = offset_from(other.surface, oriented_.centres[t]);
        return std::abs(distance) < depth && lean_of(other, t, normal) < 2;
      });
      return 5 * following > 4 * count_of(shape.triangles);
    });
  }

  /// False if it is only a dent.
  bool take(Shape shape) {
    for (const int t : shape.triangles) is_taken_[t] = true;
    if (const auto own = axis_of(shape.surface)) {
      const auto known = std::ranges::find_if(axes_, [&](const Axis& axis) {
        return std::abs(dot(axis.direction, own->direction)) > 0.5 &&
               axis.distance(own->origin) < 2 * kSame * scales_.reach;
      });
      if (known == axes_.end()) {
        axes_.push_back(*own);
      } else {
        shape.surface = fitter_.turned_about(*known, shape.triangles).value_or(shape.surface);
      }
    }
    const auto same = std::ranges::find_if(shapes_, [&](const Shape& other) {
      return other.is_inferred == shape.is_inferred && lies_on(shape, other.surface);
    });
    if (same == shapes_.end() && fitter_.area_of(shape.triangles) < kSureArea * square(scales_.detail) &&
        is_dent(shape, kDentDepth * scales_.reach, true))
      return false;
    shape.same_as = same != shapes_.end() ? same->same_as : count_of(shapes_);
    if (same != shapes_.end()) shape.surface = same->surface;
    shapes_.push_back(std::move(shape));
    return true;
  }

  /// A scanner guesses at the floor of a small bore, so that is one plane whatever its shape. Like bores share it.
  void cap_bore(int s) {
    constexpr double kWidest = 4;  // details
    constexpr double kFacing = 0.2;
    constexpr double kCovered = 0.7;
    if (!std::holds_alternative<Cylinder>(shapes_[s].surface) || shapes_[s].sense > 0) return;
    const Cylinder bore = std::get<Cylinder>(shapes_[s].surface);
    if (bore.radius > kWidest * scales_.detail) return;
    std::vector<int> rim;
    for (const int t : shapes_[s].triangles)
      for (int h = 3 * t; h < 3 * t + 3; ++h) rim.push_back(oriented_.mesh.across(h));
    for (const Vec3& out : {bore.axis, -bore.axis}) {
      const std::vector<int> floor = gather(rim, SIZE_MAX, [&](int t) {
        return dot(oriented_.normals[t], out) > kFacing && dot(oriented_.centres[t] - bore.origin, out) < 0 &&
               offset_from(bore, oriented_.centres[t]).distance < scales_.reach;
      });
      double shadow = 0;
      for (const int t : floor) shadow += oriented_.areas[t] * dot(oriented_.normals[t], out);
      if (shadow < kCovered * kPi * square(bore.radius)) continue;
      const Plane plane = fitter_.plane_along(out, floor);
      const auto like = std::ranges::find_if(floors_, [&](const Plane& other) {
        return other.axis == plane.axis && distance_to(other, plane.origin) < scales_.detail;
      });
      take({like != floors_.end() ? *like : floors_.emplace_back(plane), 1, floor});
    }
  }

  std::vector<std::vector<int>> leftovers(const auto& admits) {
    std::vector<std::vector<int>> pieces;
    std::vector<bool> seen = is_taken_;
    for (int seed = 0; seed < oriented_.count(); ++seed)
      if (!seen[seed] && admits(seed))
        for (const int t : pieces.emplace_back(gather({&seed, 1}, SIZE_MAX, admits))) seen[t] = true;
    return pieces;
  }

  void take_capped_holes() {
    for (Shape& shape : capped_holes(oriented_, shapes_, leftovers([](int) { return true; }), scales_))
      take(std::move(shape));
  }

  /// What is left, goes round an axis and faces to it or from it is a wall too low or too rough to be grown.
  void take_rings(const Axis& axis, double least_area) {
    constexpr double kFacing = 0.5;
    for (const double sense : {1, -1})
      for (const std::vector<int>& piece : leftovers([&](int t) {
             const Vec3 out = normalized(reject(oriented_.centres[t] - axis.origin, axis.direction));
             return sense * dot(oriented_.normals[t], out) > kFacing;
           })) {
        const auto surface = fitter_.turned_about(axis, piece);
        if (!surface || fitter_.area_of(piece) < least_area || fitter_.span_about(axis, piece) < kWholeSpan) continue;
        const auto near = std::ranges::count_if(
            piece, [&](int t) { return distance_to(*surface, oriented_.centres[t]) < kDentDepth * scales_.reach; });
        if (5 * near > 4 * count_of(piece)) take({*surface, sense, piece});
      }
  }

  /// What is left and faces one way is a floor that the scanner guessed at, or a rough end.
  void cap_leftovers(const Vec3& direction) {
    constexpr double kFacing = 0.5;
    for (const std::vector<int>& piece :
         leftovers([&](int t) { return dot(oriented_.normals[t], direction) > kFacing; }))
      if (Shape cap{fitter_.plane_along(direction, piece), 1, piece};
          fitter_.width_of(cap.surface, piece) > scales_.detail && !is_dent(cap, 2 * scales_.detail, false))
        take(std::move(cap));
  }

  /// The end of a thin tube is too narrow to show a plane. One that lies near takes the place of the new one.
  void cap_ends(int s) {
    const auto axis = axis_of(shapes_[s].surface);
    if (!axis || shapes_[s].is_inferred) return;
    for (const double sense : {1, -1}) {
      const Vec3 out = sense * axis->direction;
      std::vector<double> heights;
      for (const int t : shapes_[s].triangles) heights.push_back(dot(oriented_.centres[t] - axis->origin, out));
      Shape cap{Plane{axis->origin + (quantile(heights, 0.98) + scales_.reach) * out, out}, 1, shapes_[s].triangles,
                count_of(shapes_)};
      const auto distance = [&](const Shape& other) {
        const auto* plane = std::get_if<Plane>(&other.surface);
        return plane != nullptr && norm(cross(plane->axis, out)) < kDegree
                   ? distance_to(*plane, std::get<Plane>(cap.surface).origin)
                   : INFINITY;
      };
      if (const Shape& nearest = *std::ranges::min_element(shapes_, {}, distance);
          distance(nearest) < scales_.detail / 2) {
        cap.surface = nearest.surface;
        cap.same_as = nearest.same_as;
      }
      shapes_.push_back(std::move(cap));
    }
  }

  const OrientedPoints& oriented_;
  Scales scales_;
  ShapeFitter fitter_;
  std::vector<bool> is_taken_;
  std::vector<int> marks_;
  int walk_ = 0;
  std::vector<Axis> axes_;
  std::vector<Plane> floors_;
  std::vector<Shape> shapes_;
};

}  // namespace

std::vector<Shape> find_shapes(const OrientedPoints& oriented, const Frame& frame, const Scales& scales) {
  return Finder(oriented, frame, scales).run();
}

}  // namespace trueup::cells
