#include "intent/features/screws.hpp"

#include <array>
#include <cmath>
#include <span>

namespace trueup::intent {
namespace {

struct Screw {
  const char* name;
  double tap_drill;
  std::array<double, 3> clearances;
};

/// In millimetres, with the fine, medium and coarse series of ISO 273.
constexpr auto kMetric = std::to_array<Screw>({{"M1.6", 1.25, {1.7, 1.8, 2}},
                                               {"M2", 1.6, {2.2, 2.4, 2.6}},
                                               {"M2.5", 2.05, {2.7, 2.9, 3.1}},
                                               {"M3", 2.5, {3.2, 3.4, 3.6}},
                                               {"M4", 3.3, {4.3, 4.5, 4.8}},
                                               {"M5", 4.2, {5.3, 5.5, 5.8}},
                                               {"M6", 5, {6.4, 6.6, 7}},
                                               {"M8", 6.8, {8.4, 9, 10}},
                                               {"M10", 8.5, {10.5, 11, 12}},
                                               {"M12", 10.2, {13, 13.5, 14.5}},
                                               {"M16", 14, {17, 17.5, 18.5}},
                                               {"M20", 17.5, {21, 22, 24}},
                                               {"M24", 21, {25, 26, 28}}});

/// In inches, with the close and the free fit.
constexpr auto kUnified = std::to_array<Screw>({{"#2-56", 0.07, {0.089, 0.096}},
                                                {"#4-40", 0.089, {0.116, 0.1285}},
                                                {"#6-32", 0.1065, {0.144, 0.1495}},
                                                {"#8-32", 0.136, {0.1695, 0.177}},
                                                {"#10-24", 0.1495, {0.196, 0.201}},
                                                {"1/4-20", 0.201, {0.257, 0.266}},
                                                {"5/16-18", 0.257, {0.323, 0.332}},
                                                {"3/8-16", 0.3125, {0.386, 0.397}},
                                                {"1/2-13", 0.4219, {0.5156, 0.5312}}});

/// In millimetres. Drill sizes are printed to a thousandth of an inch.
constexpr double kMatch = 0.015;

}  // namespace

std::string screw_for(double diameter, bool has_head) {
  std::string name;
  double nearest = kMatch;
  const auto consider = [&](const Screw& screw, double size, const char* use) {
    if (std::abs(size - diameter) >= nearest) return;
    nearest = std::abs(size - diameter);
    name = std::string(screw.name) + use;
  };
  for (const auto& [screws, unit] : {std::pair<std::span<const Screw>, double>(kMetric, 1), {kUnified, 25.4}})
    for (const Screw& screw : screws) {
      for (const double clearance : screw.clearances) consider(screw, unit * clearance, " clearance");
      if (!has_head) consider(screw, unit * screw.tap_drill, " tap drill");
    }
  return name;
}

}  // namespace trueup::intent
