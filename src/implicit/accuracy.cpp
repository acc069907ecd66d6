#include "implicit/accuracy.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>

namespace trueup::implicit {
namespace {

/// A patch's rms exceeds its mean by so many standard deviations once in millions.
constexpr double kDeviations = 5;

/// The estimate from a few patches may be too low by this factor.
constexpr double kEstimateMargin = 1.25;

/// Rounding grows tenfold with each digit before the point. Short numbers that would be rounded by more than this
/// multiple of the noise are exact as they stand.
constexpr double kLargestRounding = 100;

int digits_of(double number) {
  std::array<char, 32> text{};
  char* end = std::to_chars(text.data(), text.data() + text.size(), number, std::chars_format::scientific).ptr;
  return static_cast<int>(
      std::count_if(text.data(), std::find(text.data(), end, 'e'), [](char c) { return std::isdigit(c) != 0; }));
}

double largest_coordinate(const Patch& patch) {
  return std::abs(std::ranges::max(patch.coordinates, {}, [](double x) { return std::abs(x); }));
}

/// The standard deviation of an even spread over the last digit.
double printing_error(const Patch& patch, int digits) {
  return std::pow(10, std::floor(std::log10(largest_coordinate(patch))) + 1 - digits) / std::sqrt(12);
}

}  // namespace

double Accuracy::tolerance_of(const Scene& scene, const Patch& patch) const {
  if (tolerance) return std::max(scene.rounding, *tolerance);
  const double printed = digits > 0 ? printing_error(patch, digits) : 0;
  const double own = printed <= kLargestRounding * noise ? std::max(noise, printed) : noise;
  return std::max(scene.rounding, noise_bound(own, point_count(patch)));
}

double noise_bound(double noise, double points) {
  return kEstimateMargin * noise * (1 + kDeviations / std::sqrt(2 * points));
}

int printed_digits(const Scene& scene) {
  constexpr int kDigitsOfDouble = 16;
  int digits = 0;
  for (const Patch& patch : scene.patches) {
    for (const double coordinate : point_of(patch, 1)) digits = std::max(digits, digits_of(coordinate));
    if (digits >= kDigitsOfDouble) return 0;
  }
  return digits;
}

}  // namespace trueup::implicit
