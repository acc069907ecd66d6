#pragma once

#include "scan/samples.hpp"

namespace trueup::scan {

struct SampledCloud {
  Samples samples;
  std::vector<int> sample_of;  ///< By input point; kNone for a stray or one that is no number.
  bool averaged = false;
};

/// More samples show no more faces, and cost time and memory.
constexpr int kMostSamples = 1'000'000;

/// Links a cloud's points to their neighbours and estimates their normals. Strays are left out. Points that are too
/// many, or too close for their noise, give fewer samples.
SampledCloud sample_cloud(std::span<const Vec3> points);

}  // namespace trueup::scan
