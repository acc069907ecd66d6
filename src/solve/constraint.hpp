#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "geometry/surface_mesh.hpp"
#include "solve/model.hpp"

namespace trueup::solve {

/// What can be measured of the elements a, b and c. All are lengths: see Model::arc.
enum class Quantity : std::uint8_t {
  radius,         ///< Of a; or the length a.
  major_radius,   ///< Of the torus a.
  half_angle,     ///< Of the cone a; or the angle a.
  angle,          ///< Between the directions of a and b.
  along,          ///< From b's origin to a's, in the direction of c.
  distance,       ///< Between the origins of a and b.
  axis_distance,  ///< Of a's origin from b's axis.
  skew,           ///< Between the axes of a and b, with a sign.
  offset,         ///< Of a's origin from the surface b.
  profile,        ///< Of a's centre or spine from the surface b, where both turn about the axis of c.
  clearance,      ///< Between the surfaces a and b, where they come nearest to touching near `place`.
  turn,           ///< About c's axis from a's origin to b's, within half a turn of `place.x`.
  swing,          ///< The same from a's direction to b's.
  coefficient,    ///< Of the quadric a, with the number `index`.
  // The rest go a way: `place` without its part along c's direction, or whichever of the two is given.
  shear,      ///< Of the quadric a between b's direction and the way. Zero for all ways across a principal one.
  rise,       ///< Of the quadric a's polynomial at b's origin, along the way.
  semi_axis,  ///< From b's origin, where it does not rise, along the way to the quadric a.
};

struct Measure {
  Quantity quantity = Quantity::radius;
  std::array<int, 3> of{kNone, kNone, kNone};
  double factor = 1;
  Vec3 place;
  int index = 0;

  friend bool operator==(const Measure&, const Measure&) = default;
};

inline Measure measure(Quantity quantity, int a, int b = kNone, int c = kNone) { return {quantity, {a, b, c}}; }

inline Measure operator*(double factor, Measure measure) {
  measure.factor *= factor;
  return measure;
}

enum class Form : std::uint8_t {
  equal,     ///< The sum of the terms is `value`.
  at_most,   ///< It is no more than `value`.
  parallel,  ///< The directions of the first term's a and b. Two equations.
  on_axis,   ///< The first term's a has its origin on b's axis. Two equations.
  balanced,  ///< The origins of the terms' a, times their factors, add up to nothing. Three equations.
};

struct Condition {
  Form form = Form::equal;
  std::vector<Measure> terms;
  double value = 0;

  friend bool operator==(const Condition&, const Condition&) = default;
};

/// Conditions that are accepted or rejected together.
using Constraint = std::vector<Condition>;
using ConstraintList = std::vector<const Constraint*>;

inline Constraint& operator+=(Constraint& all, const Constraint& more) {
  all.insert(all.end(), more.begin(), more.end());
  return all;
}
inline Constraint operator+(Constraint all, const Constraint& more) { return std::move(all += more); }

/// In rising order, each once.
inline std::vector<int> elements_in(const Constraint& constraint) {
  std::vector<int> ids;
  for (const Condition& condition : constraint)
    for (const Measure& term : condition.terms)
      for (const int id : term.of)
        if (id != kNone) ids.push_back(id);
  sort_unique(ids);
  return ids;
}

}  // namespace trueup::solve
