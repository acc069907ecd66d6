#include "intent/special_values.hpp"

#include "geometry/vector_tools.hpp"
#include "intent/priority.hpp"

namespace trueup::intent {
namespace {

/// The multiples of `whole / parts`. Designers choose each of them as often as all values in a span of `worth`.
struct Grid {
  int whole = 1;
  int parts = 1;
  double worth = 0;
};

constexpr auto kMillimetres = std::to_array<Grid>({{10, 1, 3},
                                                   {5, 1, 2},
                                                   {1, 1, 1},
                                                   {1, 2, 0.5},
                                                   {1, 4, 0.15},
                                                   {1, 10, 0.12},
                                                   {1, 20, 0.06},
                                                   {1, 40, 0.025},
                                                   {1, 100, 0.008},
                                                   {1, 200, 0.003},
                                                   {1, 1000, 0.0003}});
constexpr auto kInches = std::to_array<Grid>({{1, 1, 0.3},
                                              {1, 2, 0.2},
                                              {1, 4, 0.15},
                                              {1, 8, 0.1},
                                              {1, 16, 0.05},
                                              {1, 32, 0.025},
                                              {1, 10, 0.02},
                                              {1, 64, 0.012},
                                              {1, 20, 0.01},
                                              {1, 128, 0.005},
                                              {1, 100, 0.004},
                                              {1, 200, 0.002},
                                              {1, 1000, 0.0003},
                                              {1, 2000, 0.0001}});
constexpr auto kDegrees =
    std::to_array<Grid>({{45, 1, 30}, {15, 1, 12}, {5, 1, 5}, {1, 1, 1}, {1, 2, 0.3}, {1, 4, 0.05}, {1, 10, 0.03}});

constexpr double kInch = 25.4;
/// How much rarer a size is in the unit that the part was not drawn in.
constexpr double kForeignPrior = 0.05;
/// The paper's q for a base of one degree.
constexpr double kDegreeQuality = 0.8;
constexpr double kFinestExact = 30;
constexpr size_t kMostChoices = 2;

/// The density of the error: most values miss by less than a third of the uncertainty.
double density(double gap, double uncertainty) { return std::exp(-4 * square(gap / uncertainty)) / uncertainty; }

void keep_likeliest(std::vector<SpecialValue>& values) {
  std::ranges::stable_sort(values, std::greater{}, &SpecialValue::odds);
  const auto same = [](const SpecialValue& a, const SpecialValue& b) {
    return std::abs(a.value - b.value) < 1e-12 * std::abs(a.value);
  };
  std::vector<SpecialValue> kept;
  for (const SpecialValue& value : values)
    if (kept.size() < kMostChoices && value.odds >= 1 && std::ranges::none_of(kept, [&](const SpecialValue& other) {
          return value.value == other.value || same(value, other);
        }))
      kept.push_back(value);
  values = std::move(kept);
}

}  // namespace

std::vector<SpecialValue> special_values(const Reading& reading, Scale scale, double prior) {
  using Grids = std::span<const Grid>;
  const Grids grids =
      scale == Scale::degrees ? Grids(kDegrees) : (scale == Scale::inches ? Grids(kInches) : Grids(kMillimetres));
  const double unit = scale == Scale::degrees ? kDegree : (scale == Scale::inches ? kInch : 1);
  std::vector<SpecialValue> values;
  for (const Grid& grid : grids) {
    const double value = std::round(reading.value / unit * grid.parts / grid.whole) * grid.whole / grid.parts * unit;
    const double gap = std::abs(value - reading.value);
    if (!(gap <= reading.uncertainty)) continue;
    // Steps that are far finer than the uncertainty are hit too often by chance, once other regularities have moved the
    // faces.
    const bool may_be_exact = kFinestExact * grid.worth * unit >= reading.uncertainty;
    const double likelihood =
        std::max({density(gap, reading.uncertainty), density(gap, reading.share * reading.uncertainty),
                  may_be_exact ? density(gap, std::min(reading.exactness, reading.uncertainty)) : 0});
    values.push_back({value, prior * reading.prior * grid.worth * unit * likelihood,
                      specialness(grid.parts, 0, scale == Scale::degrees && grid.whole == 1 ? kDegreeQuality : 1)});
  }
  keep_likeliest(values);
  return values;
}

std::vector<SpecialValue> special_lengths(const Reading& reading, Scale unit) {
  std::vector<SpecialValue> values = special_values(reading, unit);
  for (const SpecialValue& foreign :
       special_values(reading, unit == Scale::inches ? Scale::millimetres : Scale::inches, kForeignPrior))
    values.push_back(foreign);
  keep_likeliest(values);
  return values;
}

Scale unit_of(const std::vector<Reading>& lengths) {
  // A length that is looser than a 64th of an inch tells nothing, unless it hits a value exactly.
  constexpr double kTellingUncertainty = 0.4;
  constexpr double kTellingOdds = 300;
  const auto evidence = [&](Scale scale) {
    double sum = 0;
    for (const Reading& length : lengths)
      if (const auto values = special_values(length, scale);
          !values.empty() && (length.uncertainty < kTellingUncertainty || values[0].odds > kTellingOdds))
        sum += std::log(values[0].odds);
    return sum;
  };
  // Loose lengths fit either, and then the commoner unit is the better guess.
  constexpr double kClearMargin = 5;
  return evidence(Scale::inches) > evidence(Scale::millimetres) + kClearMargin ? Scale::inches : Scale::millimetres;
}

}  // namespace trueup::intent
