#pragma once

#include "scan/sample/samples.hpp"

namespace trueup::scan {

struct SampledCloud {
  Samples samples;
  std::vector<int> sample_of;  ///< By input point; kNone for a stray or one that is no number.
  bool averaged = false;
};

/// More samples show no more faces, and cost time and memory.
constexpr int kMostSamples = 1'000'000;

/// Links a cloud's points to their neighbours and estimates their normals. Strays are left out.
SampledCloud link_cloud(std::span<const Vec3> points);

/// Fewer samples, if they are too many or too close for their noise.
SampledCloud downsample(SampledCloud cloud);

}  // namespace trueup::scan
