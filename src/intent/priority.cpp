#include "intent/priority.hpp"

namespace trueup::intent {
namespace {

/// How common a type is, its least desirability, and the shares of its quality.
struct Merits {
  double commonness = 0;
  double base = 0;
  double constant = 0;
  double special = 0;
  double adjacent = 0;
  double adjacent_share = 1;  ///< 1 for faces in a loop, and 0.5 for pairs.
  double same_type = 0;
  double occupied = 0;
};

/// By RegularityType. The first and the last five are not in the paper.
constexpr std::array<Merits, kRegularityTypes> kMerits{{
    {1.00, 1.00, 1.0},
    {1.00, 1.00, 0.0, 0.8, 0.0, 1.0, 0.2},
    {1.00, 1.00, 0.0, 0.2, 0.3, 1.0, 0.1, 0.4},
    {0.90, 0.70, 0.0, 0.3, 0.3, 1.0, 0.1, 0.3},
    {1.00, 1.00, 0.6, 0.0, 0.3, 1.0, 0.1},
    {0.90, 0.60, 0.0, 0.8, 0.2, 0.5},
    {0.80, 0.55, 0.0, 0.0, 0.0, 1.0, 1.0},
    {0.85, 0.65, 0.0, 0.0, 0.5, 0.5, 0.5},
    {0.83, 0.60, 0.0, 0.0, 0.5, 0.5, 0.5},
    {0.97, 0.85, 0.0, 0.0, 0.0, 1.0, 1.0},
    {0.90, 0.80, 0.0, 0.0, 0.1, 1.0, 0.9},
    {0.90, 0.85, 0.0, 0.0, 0.0, 1.0, 0.3, 0.7},
    {0.88, 0.75, 0.0, 0.0, 0.0, 1.0, 0.2, 0.8},
    {0.95, 0.90, 0.0, 0.0, 0.0, 1.0, 0.3, 0.7},
    {0.90, 0.75, 0.0, 0.0, 0.0, 1.0, 1.0},
    {0.90, 0.75, 0.0, 0.0, 0.0, 1.0, 1.0},
    {0.80, 0.55, 0.0, 1.0},
    {0.85, 0.70, 0.0, 1.0},
    {0.95, 0.85, 1.0},
    {0.95, 0.85, 1.0},
    {0.88, 0.75, 1.0},
    {0.90, 0.80, 1.0},
    {0.50, 0.50, 0.0, 1.0},
}};

/// Equation 4.
double adjacency(std::span<const int> faces, const Design& design, double share) {
  constexpr double kWidth = 0.11;
  int pairs = 0;
  for (const int a : faces) {
    // A plate with many holes has far more neighbours than a regularity has faces.
    std::span<const int> fewer = faces;
    std::span<const int> more = design.faces[a].neighbours;
    if (fewer.size() > more.size()) std::swap(fewer, more);
    for (const int b : fewer) pairs += a < b && std::ranges::binary_search(more, b) ? 1 : 0;
  }
  return std::exp(-square(square(kWidth * (share * count_of(faces) - pairs))));
}

/// Equation 5.
double sameness(std::span<const int> faces, const Design& design) {
  constexpr double kWidth = 0.05;
  std::array<int, std::variant_size_v<Primitive>> counts{};
  for (const int face : faces) ++counts[static_cast<int>(design.model[face].type)];
  double sum = 0;
  for (const int count : counts) sum += count * std::exp(-square(kWidth * (count_of(faces) - count)));
  return sum / count_of(faces);
}

}  // namespace

double priority_of(const Regularity& regularity, const Design& design, const BeautifyOptions& options) {
  const Merits& merits = kMerits[static_cast<int>(regularity.type)];
  std::vector<int> faces;
  double error = 0;
  for (const Link& link : regularity.links) {
    faces.insert(faces.end(), link.faces.begin(), link.faces.end());
    error += link.gap / count_of(regularity.links);
  }
  sort_unique(faces);
  const double quality = merits.constant + merits.special * regularity.specialness +
                         (merits.adjacent > 0 ? merits.adjacent * adjacency(faces, design, merits.adjacent_share) : 0) +
                         merits.same_type * sameness(faces, design) + merits.occupied * regularity.occupancy;
  // Equation 2, with the millimetre as the base length.
  const double accuracy = 1 / (1 + error);
  const auto chosen = options.commonness.find(regularity.type);
  return (chosen != options.commonness.end() ? chosen->second : merits.commonness) *
         (options.accuracy * accuracy + options.quality * quality + options.base * merits.base) /
         (options.accuracy + options.quality + options.base);
}

double specialness(int denominator, int root, double base_quality) {
  // The paper weighs the digits with 0.01, and then prefers 1.9 to 2 for its cube.
  constexpr double kPerDigit = 0.3;
  constexpr double kPerUnit = 0.005;
  constexpr double kPerRoot = 0.7;
  int digits = 0;
  for (int rest = denominator; rest >= 10; rest /= 10) ++digits;
  int bare = denominator;
  while (bare % 10 == 0) bare /= 10;
  return 3 * base_quality / (3 + kPerDigit * digits + kPerUnit * (bare - 1) + kPerRoot * root);
}

}  // namespace trueup::intent
