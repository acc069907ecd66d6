#include "history/search/drafting.hpp"

#include "history/search/splines.hpp"

namespace trueup::history {
namespace {

constexpr double kOuterPrice = 0.15;
constexpr double kPaddedPrice = 0.3;
/// A tool that ends just where a wall does may touch a curved face in a point or a line.
constexpr double kGrazingPrice = 0.7;
/// With more guides than this, each reaches less far.
constexpr double kFewGuides = 56;
constexpr int kSectors = 6;

/// 1, 2 or 5 times a power of ten.
double round_step(double most) {
  const double power = std::pow(10.0, std::floor(std::log10(most)));
  return power * (most >= 5 * power ? 5 : (most >= 2 * power ? 2 : 1));
}

class Drafter {
 public:
  Drafter(const Target& target, const SweepCandidate& candidate)
      : target_(target), solid_(target.solid()), motion_(candidate.motion), pad_(round_step(target.size() / 150)) {
    result_.guide_of.assign(solid_.faces.size(), kNone);
    Rectangle box;
    for (const FaceId face : candidate.faces) box.add(section_of(face));
    const double margin = round_step(std::max(2 * pad_, box.diagonal() / 8));
    result_.window = {padded(box.low, -margin), padded(box.high, margin)};
    if (motion_.revolves) result_.window.low.x = 0;
  }

  Drafting run(const SweepCandidate& candidate, std::span<const FaceId> open) && {
    for (const FaceId face : motion_.revolves ? with_shoulders(candidate.faces) : std::vector(open.begin(), open.end()))
      add_face(face);
    for (const FaceId face : target_.faces())
      if (!motion_.revolves && !solid_.faces[face].primitive && std::ranges::count(open, face) == 0) add_face(face);
    if (motion_.revolves) {
      for (const FaceId face : candidate.faces) close_turned_wall(face);
      for (int i = 0; i <= kSectors; ++i) result_.levels.push_back({i * kTurn / kSectors});
    } else {
      for (const FaceId face : result_.natives) add_edges(face);
      add_levels();
    }
    extend_lines();
    add_window();
    return std::move(result_);
  }

 private:
  double padded(double value, double margin) const {
    const double step = std::min(pad_, std::abs(margin));
    return (margin > 0 ? std::ceil((value + margin) / step - 0.01) : std::floor((value + margin) / step + 0.01)) * step;
  }
  Vec2 padded(const Vec2& point, double margin) const { return {padded(point.x, margin), padded(point.y, margin)}; }

  Rectangle section_of(FaceId face) const {
    Rectangle box;
    for (const Vec3& point : target_[face].border) box.add(motion_.section(point));
    if (solid_.faces[face].is_flat()) return box;
    for (int w = target_[face].first_witness;
         w < target_[face].end_witness && !target_[face].outline.chart().is_ruled(); ++w)
      box.add(motion_.section(target_.witnesses()[w].point));
    if (const auto* cone = solid_.faces[face].primitive ? std::get_if<Cone>(&*solid_.faces[face].primitive) : nullptr;
        cone != nullptr && target_[face].outline.held_poles()[0])
      box.add(motion_.section(apex_of(*cone)));
    return box;
  }

  std::vector<FaceId> with_shoulders(std::vector<FaceId> faces) const {
    for (const FaceId face : std::vector(faces))
      for (const FaceId other : solid_.neighbours_of(face))
        if (is_cap(target_, other, motion_) && std::ranges::count(faces, other) == 0) faces.push_back(other);
    return faces;
  }

  /// One that has these points already, or a new one.
  int add_guide(const Carrier& carrier, std::span<const Vec2> points, Rank rank) {
    const double tolerance = 1.5 * target_.tolerance();
    const auto is_same = [&](const Guide& guide) {
      const Carrier& other = guide.carrier;
      if (result_.ranks[&guide - result_.guides.data()] == Rank::spline) return false;
      if (carrier.is_circle())
        return norm(other.centre - carrier.centre) + std::abs(other.radius - carrier.radius) < tolerance;
      return !other.is_circle() && std::abs(cross(other.normal, carrier.normal)) < kDegree / 4 &&
             std::ranges::all_of(points, [&](const Vec2& p) {
               return std::abs(other.height(carrier.at(carrier.parameter(p)))) < tolerance;
             });
    };
    const int index = static_cast<int>(std::ranges::find_if(result_.guides, is_same) - result_.guides.begin());
    if (index == count_of(result_.guides)) {
      result_.guides.push_back({carrier, INFINITY, -INFINITY});
      result_.ranks.push_back(rank);
    }
    Guide& guide = result_.guides[index];
    for (const Vec2& point : points) {
      guide.first = std::min(guide.first, guide.carrier.parameter(point));
      guide.last = std::max(guide.last, guide.carrier.parameter(point));
    }
    return index;
  }

  void add_face(FaceId face) {
    const Rectangle box = section_of(face);
    const bool is_shoulder = motion_.revolves && solid_.faces[face].is_flat();
    if (!is_shoulder && !box.meets(result_.window)) return;
    if (const auto carrier = carrier_of(target_, face, motion_)) {
      result_.guide_of[face.index] = add_guide(*carrier, box.corners(), Rank::wall);
      result_.natives.push_back(face);
    } else if (is_cap(target_, face, motion_)) {
      result_.natives.push_back(face);
    } else if (const std::vector<Polyline> splines = splines_of(target_, face, motion_); !splines.empty()) {
      result_.natives.push_back(face);
      for (const Polyline& spline : splines)
        add_chords(thinned(spline, target_[face].allowance / 2), target_[face].allowance);
      result_.guide_of[face.index] = count_of(result_.guides) - 1;
    }
  }

  /// Each runs on a little, to cross its neighbours.
  void add_chords(const Polyline& points, double allowance) {
    for (size_t i = 1; i < points.size(); ++i)
      if (const double length = norm(points[i] - points[i - 1]); length > target_.clearance()) {
        const Carrier chord = Carrier::line(quarter_turned(points[i - 1] - points[i]) / length, points[i]);
        const double more = length / 4 + allowance;
        result_.guides.push_back({chord, chord.parameter(points[i - 1]) - more, chord.parameter(points[i]) + more});
        result_.ranks.push_back(Rank::spline);
      }
  }

  bool is_native(FaceId face) const { return face && std::ranges::count(result_.natives, face) > 0; }

  void add_square_line(const Vec2& normal, const Vec2& point, Rank rank) {
    add_guide(Carrier::line(normal, point), std::array{point}, rank);
  }

  /// A wall that runs out into a face that is not turned needs a line to end on.
  void close_turned_wall(FaceId face) {
    const Rectangle box = section_of(face);
    for (const auto& [end, margin] : {std::pair(box.low.y, -pad_), std::pair(box.high.y, pad_)}) {
      const auto ends_there = [&, level = end](EdgeId id) {
        return is_native(solid_.edges[id].other_than(face)) &&
               std::abs(motion_.section(solid_.edges[id].curve.at_share(0.5)).y - level) < target_.clearance();
      };
      if (std::ranges::any_of(solid_.edges_of(face), ends_there)) continue;
      add_square_line({0, 1}, {box.high.x, padded(end, margin)}, Rank::padded);
      add_square_line({0, 1}, {box.high.x, end}, Rank::helper);
    }
  }

  /// Where a native face meets another kind, a tool may have to end.
  void add_edges(FaceId face) {
    for (const EdgeId id : solid_.edges_of(face)) {
      const Edge& edge = solid_.edges[id];
      if (is_native(edge.other_than(face)) || target_[edge.other_than(face)].allowance > 0 ||
          target_[face].allowance > 0)
        continue;
      const std::array ends{motion_.section(solid_.corners[edge.from].position),
                            motion_.section(solid_.corners[edge.to].position)};
      if (!result_.window.contains(ends[0]) && !result_.window.contains(ends[1])) continue;
      const bool is_wall = result_.guide_of[face.index] != kNone;
      const Vec2 chord = ends[1] - ends[0];
      if (!is_wall && edge.curve.is_line()) {
        const int axis = std::abs(chord.x) < std::abs(chord.y) ? 0 : 1;
        const bool is_square = std::abs(chord[axis]) < target_.tolerance();
        add_guide(Carrier::line(is_square ? Vec2{1.0 - axis, 1.0 * axis} : unit(quarter_turned(chord)), ends[0]), ends,
                  Rank::helper);
      }
      if (!is_wall) continue;
      const Carrier wall = result_.guides[result_.guide_of[face.index]].carrier;
      if (!wall.is_circle() && edge.curve.is_line()) close_wall(wall, section_of(face), ends[0]);
    }
  }

  /// With lines just past a point, and through it, if that is one of a flat wall's two ends.
  void close_wall(const Carrier& wall, const Rectangle& box, const Vec2& point) {
    const Vec2 step = 10 * target_.tolerance() * quarter_turned(wall.normal);
    const bool goes_on = box.grown(target_.tolerance()).contains(point + step);
    if (goes_on == box.grown(target_.tolerance()).contains(point - step)) return;
    const Vec2 onward = (goes_on ? -1 : 1) * quarter_turned(wall.normal);
    const int d = std::abs(onward.x) > std::abs(onward.y) ? 0 : 1;
    Vec2 past = point;
    past[d] = padded(point[d], std::copysign(pad_, onward[d]));
    add_square_line({1.0 - d, 1.0 * d}, past, Rank::padded);
    for (const Vec2& normal : {Vec2{1, 0}, Vec2{0, 1}}) add_square_line(normal, point, Rank::helper);
  }

  void add_level(double height, double price) {
    const auto is_same = [&](const Level& level) { return std::abs(level.height - height) < 2 * target_.tolerance(); };
    if (count_of(result_.levels) < kMostLevels && std::ranges::none_of(result_.levels, is_same))
      result_.levels.push_back({height, price});
  }

  void add_levels() {
    Box whole;
    for (const FaceId face : target_.faces()) whole.add(local_box(target_[face].box, motion_.frame));
    add_level(padded(whole.low.z, -pad_), kOuterPrice);
    add_level(padded(whole.high.z, pad_), kOuterPrice);
    std::vector<std::pair<double, double>> ends;
    for (const FaceId face : result_.natives) {
      std::pair<double, double> range{INFINITY, -INFINITY};
      for (const Vec3& point : target_[face].border)
        range = {std::min(range.first, motion_.travel(point)), std::max(range.second, motion_.travel(point))};
      if (result_.guide_of[face.index] != kNone) {
        ends.insert(ends.end(), {{range.first, -pad_}, {range.second, pad_}});
      } else {
        add_level(motion_.travel(projected(*solid_.faces[face].primitive, mean_of<Vec3>(target_[face].border))), 0);
      }
    }
    std::erase_if(ends, [&](const auto& end) {
      return std::ranges::any_of(result_.levels, [&](const Level& level) {
        return std::abs(level.height - end.first) < 2 * target_.clearance();
      });
    });
    for (const auto& [end, margin] : ends) add_level(padded(end, margin), kPaddedPrice);
    for (const auto& [end, margin] : ends) add_level(end, kGrazingPrice);
    std::ranges::sort(result_.levels, {}, &Level::height);
  }

  void extend_lines() {
    const Rectangle& window = result_.window;
    const double reach = window.diagonal() * std::min(1.0, square(kFewGuides / count_of(result_.guides)));
    for (int g = 0; g < count_of(result_.guides); ++g) {
      Guide& guide = result_.guides[g];
      if (guide.carrier.is_circle() || result_.ranks[g] == Rank::spline) continue;
      std::vector<double> corners;
      for (const Vec2& corner : window.corners()) corners.push_back(guide.carrier.parameter(corner));
      guide.first = std::max(guide.first - reach, std::ranges::min(corners));
      guide.last = std::min(guide.last + reach, std::ranges::max(corners));
    }
  }

  void add_window() {
    const std::array<Vec2, 4> corners = result_.window.corners();
    for (int side = 0; side < 4; ++side) {
      const int guide = add_guide(Carrier::line(side % 2 == 0 ? Vec2{0, 1} : Vec2{1, 0}, corners[side]),
                                  std::array{corners[side], corners[(side + 1) % 4]}, Rank::window);
      // A circle may reach the axis beyond the window.
      if (!motion_.revolves || side != 3) continue;
      result_.guides[guide].first -= target_.size();
      result_.guides[guide].last += target_.size();
    }
  }

  const Target& target_;
  const Solid& solid_;
  Motion motion_;
  double pad_;  ///< How far a tool runs past the end of a wall, where it can.
  Drafting result_;
};

}  // namespace

Drafting draft(const Target& target, const SweepCandidate& candidate, std::span<const FaceId> open) {
  return Drafter(target, candidate).run(candidate, open);
}

}  // namespace trueup::history
