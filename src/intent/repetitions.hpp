#pragma once

#include <memory>
#include <span>
#include <vector>

#include "geometry/vector_tools.hpp"
#include "trueup/features.hpp"

namespace trueup::intent {

/// Where one of some similar things stands.
struct Spot {
  Vec3 position;
  Vec3 direction;
  bool two_way = false;  ///< It is the same when turned over.
  Vec3 run;              ///< Along an open slot, in either sense; else zero.
};

/// Copies of a spot, or of a repetition of lower degree (Gauthier et al., equation 1).
struct Repetition {
  PatternType type = PatternType::linear;
  int count = 0;
  Vec3 step;                             ///< Of a linear one.
  Axis axis;                             ///< Of a circular one, from its centre; or a mirror's point and normal.
  double turn = 0;                       ///< Of a circular one, from copy to copy.
  double spacing = 0;                    ///< From one copy's centre to the next.
  std::shared_ptr<const Repetition> of;  ///< The first copy, unless that is a single spot.
  std::vector<int> members;              ///< Copy after copy, each in the same order.
  std::vector<int> gaps;  ///< The places in that order that hold no member. Only rows, grids and arcs have any.

  int degree() const { return of ? of->degree() + 1 : 1; }
  int copy_size() const { return (count_of(members) + count_of(gaps)) / count; }
  /// The members, with kNone in the gaps.
  std::vector<int> by_place() const;
  bool is_full_circle() const { return type == PatternType::circular && std::abs(count * turn - kTurn) < turn / 8; }
};

/// What the rest of the part says about which repetitions are meant.
struct Setting {
  double tolerance = 0;
  double angle_tolerance = 0;
  std::vector<Vec3> directions;  ///< Any two spots are in line, but they repeat only along one of these,
  std::vector<Axis> axes;        ///< or about one of these.
  std::vector<PatternRule> rules{kPatternRules.begin(), kPatternRules.end()};
  bool thorough = true;  ///< Among few spots, consider parts of rows as well.
  bool with_gaps = true;
};

/// The most relevant repetitions by the rules, whole or with a few members left out. Each shares at most one spot with
/// those before it.
///
/// The paper's Algorithm 1 lists every repetition. This lists only those that cannot be made longer, with steps to
/// near neighbours, and looks again among the spots that are left; so a perforated plate costs little more per hole.
std::vector<Repetition> find_repetitions(std::span<const Spot> spots, const Setting& setting);

}  // namespace trueup::intent
