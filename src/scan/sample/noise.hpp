#pragma once

#include <optional>

#include "scan/sample/samples.hpp"

namespace trueup::scan {

/// A sample lies on a surface if it is within so many standard deviations.
constexpr double kInlier = 3.5;

/// The least scatter, in spacings. A remeshed model's vertices lie on the chords of an older mesh, and a scanner's blur
/// or averaging bends the faces beside an edge.
constexpr double kSmoothestMesh = 0.025;
constexpr double kSmoothestBlur = 0.05;
constexpr double kSmoothestMeans = 0.06;
constexpr double kSmoothestCloud = 0.004;

struct Noise {
  double scatter = 0;   ///< The standard deviation of a sample's distance from its face, waviness included.
  double tilt = 0;      ///< The same of its normal, in radians.
  double rounding = 0;  ///< How deep inside a sharp edge the scanner may put it, in spacings.
  double waviness = 0;  ///< The share of the variance that neighbouring samples have in common.
  bool given = false;   ///< By a tolerance.
  double finest = 0;    ///< The scatter among a few neighbours.

  double limit() const { return kInlier * scatter; }
  /// How much of the variance one more parameter takes off a region's mean square by following its waves.
  double gain_from_waves(size_t samples) const {
    constexpr double kSamplesPerWave = 250;
    constexpr double kMost = 0.4;
    return waviness * std::min(kMost, kSamplesPerWave / static_cast<double>(samples));
  }
  /// The same for a parameter that bends the surface. A region that reaches across much of the size is bowed by the
  /// warp, and one whose samples mostly lie at its rim by the rounding of its edges.
  double gain_from_bends(double share_of_size, double share_at_rim) const {
    constexpr double kWarpGain = 0.4;
    constexpr double kWarpLength = 0.5;
    constexpr double kRimGain = 0.8;
    return waviness *
           (kWarpGain * std::min(1.0, square(share_of_size / kWarpLength)) + kRimGain * square(share_at_rim));
  }
};

/// The rms by which wide, flat faces leave their planes, noise included; 0 if there are none.
double measure_warp(const Samples& samples);

/// The scatter of the smoothest parts, at the scale of a few samples and of many. `least` is in spacings: what is
/// smoother counts as that smooth. A tolerance replaces the limit.
Noise estimate_noise(const Samples& samples, double least, std::optional<double> tolerance);

/// Whether neighbours are so close, for their scatter, that they show no normal.
bool is_too_noisy(const Samples& samples);

}  // namespace trueup::scan
