#pragma once

#include <cmath>
#include <cstddef>

#include "trueup/vec.hpp"

/// What the readers refuse. docs/formats.md states the same figures.
namespace trueup::io {

constexpr size_t kMebibyte = size_t{1} << 20U;

/// A file is read whole.
constexpr size_t kLargestFile = 4096 * kMebibyte;

/// Keeps the numbers of half-edges and of an STL's vertices well within an int.
constexpr size_t kMostTriangles = 100'000'000;

constexpr size_t kMostPoints = 300'000'000;

/// In the file's unit. A greater number is damage, and its powers would overflow a fit.
constexpr double kLargestCoordinate = 1e12;

/// False for a point that is too far out, infinite or not a number.
inline bool is_sound(const Vec3& p) {
  return std::abs(p.x) <= kLargestCoordinate && std::abs(p.y) <= kLargestCoordinate &&
         std::abs(p.z) <= kLargestCoordinate;
}

/// A scanner writes NaN where it saw nothing.
inline bool is_missed(const Vec3& p) { return std::isnan(p.x) || std::isnan(p.y) || std::isnan(p.z); }

/// Cutting up a polygon takes time in proportion to these times all its corners.
constexpr size_t kMostConcaveCorners = 10'000;

/// A 3MF's models may unpack to the first size whatever the archive's own, and beyond that to the second, at no
/// more than the ratio. Real meshes pack about 5 to 20 times.
constexpr size_t kAlwaysUnpacked = 32 * kMebibyte;
constexpr size_t kMostUnpacked = 2048 * kMebibyte;
constexpr size_t kHighestPackingRatio = 100;

/// Slicers nest 3MF components two or three deep, and CAD assemblies perhaps ten.
constexpr size_t kDeepestComponents = 64;

/// What a 3MF may grow to by repeating its objects.
constexpr size_t kMostInstances = 1'000'000;
constexpr size_t kMostRepeatedTriangles = 20'000'000;

/// So that a long name in many instances cannot fill the memory.
constexpr size_t kLongestName = 256;

/// The bytes that an SVG may gain from the entities that it declares.
constexpr size_t kMostFromEntities = 32 * kMebibyte;

/// Of a drawing's blocks, or an SVG's groups and references. Real ones nest ten or twenty deep.
constexpr int kDeepestNesting = 256;

/// The entities and segments that a drawing may gain by repeating its blocks or symbols.
constexpr double kMostRepeatedCurves = 2'000'000;

/// The highest that CAD kernels take.
constexpr int kHighestSplineDegree = 25;

}  // namespace trueup::io
