#pragma once

#include <cstdint>
#include <vector>

namespace trueup::intent {

enum class Scale : std::uint8_t { millimetres, inches, degrees };

/// A length, or an angle in radians.
struct Reading {
  double value = 0;
  double uncertainty = 0;  ///< The data allows it to move so far.
  double exactness = 0;    ///< It is this near to a value that was meant, if the faces are as exact as they seem.
  double prior = 1;        ///< Multiplies the odds of every round value.
  double share = 1;        ///< Of the uncertainty, that the error may well stay within.
};

struct SpecialValue {
  double value = 0;
  double odds = 0;  ///< That it was meant, against a hit by chance.
  double specialness = 1;
};

/// The round values of one scale within the uncertainty, the likeliest first. `prior` multiplies their odds.
std::vector<SpecialValue> special_values(const Reading& reading, Scale scale, double prior = 1);

/// The same in both millimetres and inches, of which `unit` is the likelier.
std::vector<SpecialValue> special_lengths(const Reading& reading, Scale unit);

/// The scale that explains the lengths as a whole best.
Scale unit_of(const std::vector<Reading>& lengths);

}  // namespace trueup::intent
