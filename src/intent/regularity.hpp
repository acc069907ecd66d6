#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solve/relations.hpp"
#include "trueup/regularities.hpp"

namespace trueup::intent {

/// What two faces can be known to share. Later regularities are then sought only for the larger.
enum class Bond : std::uint8_t { direction, axis, plane, radius, major_radius, half_angle, none };

enum class Outcome : std::uint8_t {
  open,
  enforced,
  implied,
  conflict,
  overconstrained,
  misfit,
  unsupported,  ///< What it depends on was rejected.
  invalid,      ///< It spoilt the solid.
  overruled,    ///< By a stated constraint.
  needless,     ///< It holds as it is, or a rounder value was accepted in its place.
  skipped,      ///< The budget was spent.
};

/// The part of a regularity that ties in one more member.
struct Link {
  solve::Constraint constraint;
  std::vector<int> faces;
  double gap = 0;         ///< By how much it fails to hold, as a length.
  bool hopeless = false;  ///< The gap is beyond the faces' uncertainty, so it is proposed only to be reported.
  Outcome outcome = Outcome::open;

  bool holds() const { return outcome == Outcome::enforced || outcome == Outcome::implied; }
};

/// A set of constraints that the designer may have meant. Its links are decided one by one, so that a single near
/// miss does not cost the others; what must stand or fall together is one link.
struct Regularity {
  RegularityType type = RegularityType::parallel;
  std::vector<Link> links;
  std::optional<double> value;
  bool is_angle = false;
  double specialness = 1;  ///< Langbein's w_sv.
  double occupancy = 1;    ///< His w_ra.
  Bond bond = Bond::none;  ///< What each link gives its first and last face.
  /// Among those proposed with it: some link of each of `needs` must hold, and `after` must be decided.
  std::vector<int> needs;
  std::vector<int> after;
  int instead_of = kNone;  ///< A link is needless where the same link of this one holds.
  double priority = 0;
};

using Proposals = std::vector<Regularity>;

}  // namespace trueup::intent
