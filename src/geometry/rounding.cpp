#include "geometry/rounding.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <limits>
#include <string_view>
#include <vector>

#include "geometry/index_set.hpp"
#include "geometry/vector_tools.hpp"
#include "run/parallel.hpp"

namespace trueup {
namespace {

/// Enough points to meet every digit that a file uses.
constexpr size_t kMostSamples = 4096;

/// Shares of the part's size. A coarser decimal step than the first may just be a designer's round numbers,
/// so it needs many witnesses; one coarser than the second is always taken for that.
constexpr double kDoubtfulStep = 2e-4;
constexpr double kCoarsestStep = 1e-3;

/// Distinct values that must use the last digit before a doubtful step is believed.
constexpr int kManyWitnesses = 16;

/// A last digit this far below the float's step only shows that the numbers were printed in full.
constexpr double kNegligibleShare = 1e-3;

constexpr int kFloatDigits = std::numeric_limits<float>::digits10;

/// The shortest decimal that gives a value back.
struct Decimal {
  double value = 0;
  int digits = 0;
  int place = 0;  ///< The power of ten of the last digit.
};

double power_of_ten(int exponent) { return std::pow(10.0, exponent); }

double half_float_step(double magnitude) {
  return magnitude > 0 ? std::ldexp(1.0, std::ilogb(magnitude) - std::numeric_limits<float>::digits) : 0;
}

double distance_to_float(double value) {
  return value > std::numeric_limits<float>::max() ? value : std::abs(value - static_cast<float>(value));
}

Decimal shortest_decimal(double value, bool as_float) {
  std::array<char, 32> buffer{};
  const auto print = [&](auto number) {
    return std::to_chars(buffer.data(), buffer.data() + buffer.size(), number, std::chars_format::scientific).ptr;
  };
  const std::string_view text(buffer.data(), as_float ? print(static_cast<float>(value)) : print(value));
  const size_t e = text.find('e');
  int exponent = 0;
  std::from_chars(text.data() + e + (text[e + 1] == '+' ? 2 : 1), text.data() + text.size(), exponent);
  const int digits = std::max(1, static_cast<int>(e) - 1);
  return {value, digits, exponent - digits + 1};
}

/// Distinct non-zero magnitudes from all over the file, in rising order.
std::vector<double> sample_values(std::span<const Vec3> points) {
  std::vector<double> values;
  // Most values come up many times, and need not all be sorted.
  std::array<double, 1024> recent{};
  for (size_t i = 0; i < points.size(); i += 1 + points.size() / kMostSamples) {
    for (const double value : {std::abs(points[i].x), std::abs(points[i].y), std::abs(points[i].z)}) {
      double& last = recent[mixed(0, std::bit_cast<std::uint64_t>(value)) % recent.size()];
      if (value != 0 && std::exchange(last, value) != value) values.push_back(value);
    }
  }
  sort_unique(values);
  return values;
}

/// The step of the last digit, if the numbers were printed with fixed decimals or with fixed significant digits.
double decimal_step(const std::vector<Decimal>& decimals, bool floats, double size) {
  const int digits = std::ranges::max(decimals, {}, &Decimal::digits).digits;
  const int finest = std::ranges::min(decimals, {}, &Decimal::place).place;
  const auto count = [&](auto predicate) { return std::ranges::count_if(decimals, predicate); };
  // Any float has a decimal of up to nine digits. It is a witness only if that is far coarser than the float.
  const auto telling = [](const Decimal& d) { return power_of_ten(d.place) > 4 * half_float_step(d.value); };
  const auto longest = [&](const Decimal& d) { return d.digits == digits; };
  const auto at_finest = [&](const Decimal& d) { return d.place == finest; };

  if (floats && digits > kFloatDigits) {
    if (count([&](const Decimal& d) { return at_finest(d) && telling(d); }) >= kManyWitnesses) {
      return power_of_ten(finest) <= kCoarsestStep * size ? power_of_ten(finest) : 0;
    }
    if (count([&](const Decimal& d) { return longest(d) && telling(d); }) < kManyWitnesses) return 0;
  }
  const double coarsest = power_of_ten(std::find_if(decimals.rbegin(), decimals.rend(), longest)->place);
  const auto believed = [&](double step, auto witness) {
    return step <= kDoubtfulStep * size || (step <= kCoarsestStep * size && count(witness) >= kManyWitnesses);
  };
  if (believed(coarsest, longest)) return coarsest;
  return believed(power_of_ten(finest), at_finest) ? power_of_ten(finest) : 0;
}

}  // namespace

double estimate_rounding(std::span<const Vec3> points) {
  if (points.empty()) return 0;
  Vec3 low = points[0];
  Vec3 high = points[0];
  for (const Vec3& p : points) {
    low = {std::min(low.x, p.x), std::min(low.y, p.y), std::min(low.z, p.z)};
    high = {std::max(high.x, p.x), std::max(high.y, p.y), std::max(high.z, p.z)};
  }
  const double size = norm(high - low);
  const double magnitude = std::max({-low.x, -low.y, -low.z, high.x, high.y, high.z});
  const std::vector<double> values = sample_values(points);
  if (values.empty()) return half_float_step(magnitude);

  const bool floats = std::ranges::all_of(values, [](double value) { return distance_to_float(value) == 0; });
  std::vector<Decimal> decimals(values.size());
  parallel_each(count_of(values), [&](int i) { decimals[i] = shortest_decimal(values[i], floats); });
  // Text that was printed from floats carries their rounding too. True doubles lose nothing far from the origin.
  const bool were_floats = std::ranges::all_of(
      decimals, [](const Decimal& d) { return distance_to_float(d.value) <= power_of_ten(d.place); });
  const double binary = half_float_step(were_floats ? magnitude : size);
  const double printed = decimal_step(decimals, floats, size) / 2;
  return printed > kNegligibleShare * binary ? binary + printed : binary;
}

}  // namespace trueup
