#include "intent/repetition_search.hpp"

#include <functional>
#include <map>
#include <set>
#include <utility>

#include "geometry/direct_fit.hpp"
#include "geometry/surface_mesh.hpp"
#include "intent/spot_index.hpp"

namespace trueup::intent {
namespace {

using Shared = std::shared_ptr<const Repetition>;
using Members = std::vector<int>;

constexpr int kHighestDegree = 4;
/// Up to so many spots, every part of a row counts. Among more than the second, small rings are chance.
constexpr int kFewSpots = 12;
constexpr int kManySpots = 64;
constexpr int kLeastRingAmongMany = 7;
/// How many neighbours a step may go to.
constexpr int kNeighbours = 8;
constexpr int kNeighboursAmongFew = 24;
constexpr int kRingNeighbours = 6;
/// So many repetitions of one degree are repeated again, the largest ones.
constexpr size_t kMostRepeated = 600;

/// A spot or a repetition, as something to repeat.
struct Unit {
  Shared repetition;
  Members members;
};

class Search {
 public:
  Search(std::span<const Spot> spots, std::span<const int> among, const Setting& setting)
      : spots_(spots),
        among_(among),
        setting_(setting),
        index_(spots, among, setting),
        with_parts_(setting.thorough && count_of(among) <= kFewSpots),
        stamps_(spots.size()) {}

  std::vector<Shared> run() && {
    std::vector<Unit> units;
    for (const int spot : among_) units.push_back({nullptr, {spot}});
    for (int degree = 1; degree <= kHighestDegree && !units.empty(); ++degree) {
      std::map<size_t, std::vector<const Unit*>> by_size;
      for (const Unit& unit : units) by_size[unit.members.size()].push_back(&unit);
      for (const auto& entry : by_size) repeat_among(entry.second);
      units = std::exchange(next_units_, {});
      std::ranges::stable_sort(units, std::greater{}, [](const Unit& unit) { return unit.members.size(); });
      if (!units.empty() && units[0].members.size() == among_.size()) break;
      std::erase_if(units, [&](const Unit& unit) { return 2 * unit.members.size() > among_.size(); });
      units.resize(std::min(units.size(), std::max(kMostRepeated, among_.size() / 2)));
    }
    return std::move(found_);
  }

 private:
  Vec3 centre_of(std::span<const int> members) const {
    Vec3 sum;
    for (const int member : members) sum += spots_[member].position;
    return sum / count_of(members);
  }

  /// The spots that a motion takes these to; nothing if one is missing.
  template <class Motion>
  static Members image_of(std::span<const int> members, Motion motion) {
    Members image;
    for (const int member : members)
      if (image.emplace_back(motion(member)) == kNone) return {};
    return image;
  }

  Members shifted(std::span<const int> members, const Vec3& step) const {
    return image_of(members, [&](int spot) { return index_.shifted(spot, step); });
  }

  Members turned(std::span<const int> members, const Axis& axis, double angle) const {
    return image_of(members, [&](int spot) { return index_.turned(spot, axis, angle); });
  }

  Repetition begin(PatternType type, const Unit& unit) {
    ++stamp_;
    Repetition repetition{.type = type, .of = unit.repetition};
    extend(repetition, unit.members);
    return repetition;
  }

  /// False if the copy is missing, or holds a spot that the repetition has.
  bool extend(Repetition& repetition, const Members& copy) {
    if (copy.empty() ||
        std::ranges::any_of(copy, [&](int spot) { return std::exchange(stamps_[spot], stamp_) == stamp_; }))
      return false;
    repetition.members.insert(repetition.members.end(), copy.begin(), copy.end());
    ++repetition.count;
    return true;
  }

  static std::span<const int> copy_of(const Repetition& repetition, int copy) {
    return std::span(repetition.members).subspan(copy * repetition.copy_size(), repetition.copy_size());
  }

  /// The part's direction that a step runs along, in the step's sense.
  std::optional<Vec3> reference_along(const Vec3& step) const {
    for (const Vec3& d : setting_.directions)
      if (norm(reject(step, d)) <= 2 * setting_.tolerance) return std::copysign(1, dot(step, d)) * d;
    return std::nullopt;
  }

  bool is_along_reference(const Vec3& step) const { return reference_along(step).has_value(); }

  bool is_reference_axis(const Axis& axis) const {
    return std::ranges::any_of(setting_.axes, [&](const Axis& other) {
      return other.distance(axis.origin) <= 4 * setting_.tolerance &&
             norm(cross(other.direction, axis.direction)) < kDegree;
    });
  }

  /// Two of anything are in line, and any two pairs may make a parallelogram.
  bool is_meant(const Repetition& row) const {
    if (count_of(row.members) == 2) return is_along_reference(row.step);
    if (count_of(row.members) != 4 || row.count == 4) return true;
    const Vec3 inner = spots_[row.members[1]].position - spots_[row.members[0]].position;
    return std::abs(dot(normalized(inner), row.step)) <= 4 * setting_.tolerance ||
           (is_along_reference(inner) && is_along_reference(row.step));
  }

  void add(Repetition repetition, bool is_result) {
    repetition.spacing = norm(centre_of(copy_of(repetition, 1)) - centre_of(copy_of(repetition, 0)));
    if (repetition.type == PatternType::linear) repetition.spacing = norm(repetition.step);
    const Shared shared = std::make_shared<const Repetition>(std::move(repetition));
    if (is_result) found_.push_back(shared);
    if (is_result || !shared->of) next_units_.push_back({shared, shared->members});
  }

  void try_row(const Unit& unit, const Vec3& step) {
    // A longer row is found from its own first copy.
    if (!with_parts_ && !shifted(unit.members, -step).empty()) return;
    Repetition row = begin(PatternType::linear, unit);
    row.step = step;
    const Vec3 start = centre_of(unit.members);
    while (extend(row, shifted(copy_of(row, row.count - 1), row.step))) {
      row.step = (centre_of(copy_of(row, row.count - 1)) - start) / (row.count - 1);
      if (with_parts_) add(row, is_meant(row));
    }
    if (!with_parts_ && row.count > 1) add(row, is_meant(row));
  }

  void try_mirror(const Unit& unit, const Vec3& from, const Vec3& to) {
    const auto normal = reference_along(to - from);
    if (!normal || !shifted(unit.members, to - from).empty()) return;
    Repetition pair = begin(PatternType::mirror, unit);
    pair.axis = {mix(from, to, 0.5), *normal};
    const auto flip = [&](const Vec3& v) { return v - 2 * dot(v, pair.axis.direction) * pair.axis.direction; };
    const auto place = [&](const Vec3& p) { return pair.axis.origin + flip(p - pair.axis.origin); };
    if (extend(pair, image_of(unit.members, [&](int spot) { return index_.image_of(spot, place, flip); })))
      add(std::move(pair), true);
  }

  void try_half_turn(const Unit& unit, const Vec3& from, const Vec3& to) {
    Repetition pair = begin(PatternType::circular, unit);
    pair.axis = {mix(from, to, 0.5), spots_[unit.members[0]].direction};
    pair.turn = kPi;
    if (!is_along_reference(to - from) && is_reference_axis(pair.axis) &&
        extend(pair, turned(unit.members, pair.axis, kPi)))
      add(std::move(pair), true);
  }

  /// Fits the axis to the copies so far, and turns on from the last.
  void grow_ring(Repetition& ring) {
    while (extend(ring, turned(copy_of(ring, ring.count - 1), ring.axis, ring.turn))) {
      const Vec3 first = centre_of(copy_of(ring, 0));
      const int span = std::min(ring.count - 1, std::max(2, static_cast<int>(2 * kTurn / 3 / ring.turn)));
      if (span != ring.count - 1 || span < 2) continue;
      const Vec3 last = centre_of(copy_of(ring, span));
      const auto axis = circle_axis(first, centre_of(copy_of(ring, span / 2)), last);
      if (!axis) return;
      ring.axis = {axis->origin, std::copysign(1, dot(axis->direction, ring.axis.direction)) * axis->direction};
      const Vec3 end = Frame::about(ring.axis.origin, ring.axis.direction, first - ring.axis.origin).local(last);
      ring.turn = wrapped(std::atan2(end.y, end.x)) / span;
    }
  }

  void try_ring(const Unit& unit, const Vec3& a, const Vec3& b, const Vec3& c) {
    const auto axis =
        std::abs(norm(b - a) - norm(c - b)) <= 4 * setting_.tolerance ? circle_axis(a, b, c) : std::nullopt;
    if (!axis || Axis{a, normalized(c - a)}.distance(b) <= 4 * setting_.tolerance) return;
    Repetition ring = begin(PatternType::circular, unit);
    ring.axis = {axis->origin, normalized(cross(b - a, c - b))};
    ring.turn = angle_between(b - a, c - b);
    if (dot(ring.axis.direction, kAskew) < 0) return;
    grow_ring(ring);
    const bool full = ring.is_full_circle();
    if (ring.count < (count_of(among_) > kManySpots && !unit.repetition ? kLeastRingAmongMany : 3)) return;
    if (full) ring.turn = kTurn / ring.count;
    if (!full && !turned(unit.members, ring.axis, -ring.turn).empty()) return;
    // A large ring would be found again from each of its copies.
    for (int i = 0; full && ring.count >= kLeastRingAmongMany && i < ring.count; ++i)
      ringed_.insert(std::minmax(copy_of(ring, i)[0], copy_of(ring, (i + 1) % ring.count)[0]));
    // Any isosceles triangle is an arc, and a square along the part's sides is a grid.
    const bool is_square = full && count_of(ring.members) == 4 && is_along_reference(b - a);
    if (!is_square && (full || count_of(ring.members) > 3 || is_reference_axis(ring.axis))) add(std::move(ring), true);
  }

  void repeat_among(std::span<const Unit* const> units) {
    std::vector<Vec3> centres;
    centres.reserve(units.size());
    for (const Unit* unit : units) centres.push_back(centre_of(unit->members));
    const PointIndex index(centres);
    std::vector<int> room(1 +
                          (setting_.thorough && count_of(among_) <= kManySpots ? kNeighboursAmongFew : kNeighbours));
    std::vector<std::vector<int>> neighbours(units.size());
    for (int u = 0; u < count_of(units); ++u)
      for (const int other : index.nearest(centres[u], room))
        if (norm(centres[other] - centres[u]) > 4 * setting_.tolerance) neighbours[u].push_back(other);
    ringed_.clear();
    for (int u = 0; u < count_of(units); ++u) {
      // Few spots make many repetitions, which crowd each other out as neighbours.
      const bool by_spots = with_parts_ && units[u]->repetition;
      for (const int spot : by_spots ? among_ : std::span<const int>{})
        if (const Vec3 step = spots_[spot].position - spots_[units[u]->members[0]].position; dot(step, kAskew) > 0)
          try_row(*units[u], step);
      for (const int other : neighbours[u]) {
        if (dot(centres[other] - centres[u], kAskew) < 0) continue;
        if (!by_spots) try_row(*units[u], centres[other] - centres[u]);
        if (count_of(among_) > kManySpots && !units[u]->repetition) continue;
        try_mirror(*units[u], centres[u], centres[other]);
        try_half_turn(*units[u], centres[u], centres[other]);
      }
      try_rings(units, u, centres, neighbours);
    }
  }

  void try_rings(std::span<const Unit* const> units, int u, std::span<const Vec3> centres,
                 std::span<const std::vector<int>> neighbours) {
    const int most =
        count_of(among_) > kManySpots ? kRingNeighbours / 2 : (setting_.thorough ? kFewSpots : kRingNeighbours);
    const auto nearest = [&](int of) {
      return std::span(neighbours[of]).first(std::min(most, count_of(neighbours[of])));
    };
    for (const int b : nearest(u))
      for (const int c : nearest(b))
        if (c != u && !ringed_.contains(std::minmax(units[u]->members[0], units[b]->members[0])))
          try_ring(*units[u], centres[u], centres[b], centres[c]);
  }

  std::span<const Spot> spots_;
  std::span<const int> among_;
  const Setting& setting_;
  SpotIndex index_;
  bool with_parts_;
  std::vector<int> stamps_;  ///< By spot: the last repetition that took it.
  int stamp_ = 0;
  std::set<std::pair<int, int>> ringed_;
  std::vector<Unit> next_units_;
  std::vector<Shared> found_;
};

}  // namespace

std::vector<Shared> list_repetitions(std::span<const Spot> spots, std::span<const int> among, const Setting& setting) {
  return Search(spots, among, setting).run();
}

}  // namespace trueup::intent
