#pragma once

#include <string>
#include <vector>

#include "designs/survey.hpp"

namespace trueup::designs {

/// Of the size: how far a true face may lie from the surface that was found for it.
constexpr double kCleanTolerance = 1e-4;
constexpr double kSpoiledTolerance = 2e-4;
constexpr double kScannedTolerance = 1e-3;

struct Score {
  bool valid = false;  ///< A sound solid, with about the design's volume and place, and no wide gap.
  bool exact = false;  ///< Also every analytic face is found, none is extra, and lines and circles are such.
  test::FaceCounts missed;
  test::FaceCounts extra;
  std::vector<std::string> faults;  ///< Other than those faces.
};

Score score(const Survey& truth, const Survey& result, double tolerance);

/// For instance "valid=1 exact=0 missed=cone:2 extra=torus:2".
std::string to_string(const Score& score);

}  // namespace trueup::designs
