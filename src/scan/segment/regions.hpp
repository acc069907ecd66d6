#pragma once

#include <map>

#include "geometry/primitive_ops.hpp"
#include "scan/segment/choose_surface.hpp"

namespace trueup::scan {

struct Region {
  std::optional<Primitive> surface;  ///< None for a free-form one.
  std::vector<int> members;          ///< Empty once it is given up.
  bool drilled = false;              ///< A tight bore, which stays however its samples scatter.

  /// How it stood when its surface was last chosen, so that this is not done again for nothing.
  struct {
    int members = 0;
    int neighbours = 0;
    int times = 0;  ///< In a row that it stood so.
  } chosen;
  bool is_settled = false;  ///< The last refit passed over it.
};

/// What a sample that lies on no surface costs.
constexpr double kUnexplained = kInlier * kInlier + 4;

/// Which sample lies on which surface.
struct Regions {
  Regions(const Samples& of, const Noise& with) : samples(of), noise(with), labels(of.points.size(), kNone) {}

  const Samples& samples;
  Noise noise;
  std::vector<Region> all;
  std::vector<int> labels;      ///< By sample.
  std::vector<Axis> main_axes;  ///< Of the largest regions.

  int count() const { return count_of(all); }
  bool has_surface(int label) const { return label != kNone && all[label].surface; }
  Fitter fitter(std::span<const int> members, int most) const {
    return {samples, noise, some_of(members, most), members.size()};
  }

  /// Of at most `most` of the samples, in units of the noise's variance.
  double mean_square(std::span<const int> members, const Primitive& surface, int most) const {
    return fitter(members, most).assess(surface, 0).cost;
  }

  /// How badly a sample lies on a surface, by its distance and its normal. At most kUnexplained.
  double cost(int i, const Primitive& surface) const;
  double cost(int i) const { return has_surface(labels[i]) ? cost(i, *all[labels[i]].surface) : kUnexplained; }

  double gain_from_waves(int region) const {
    return noise.gain_from_waves(all[region].members.size()) +
           noise.gain_from_bends(share_of_size(samples, all[region].members), 0);
  }

  /// The rms of the part of a region's errors that its samples share with their neighbours.
  double shared_error(int region) const;

  /// The regions with surfaces within two links of a sample, but for one.
  std::vector<int> about(int i, int ignored = kNone) const;
  /// How deep a sample lies inside a sharp edge of those regions, in spacings. Infinite if there is none near.
  double depth_in_edge(int i, std::span<const int> regions) const;
  /// Theirs, and the main axes of the part.
  Hints hints_from(std::vector<int> regions) const;

  int add(std::optional<Primitive> surface, std::vector<int> members);
  void release(int region);
  void merge(int from, int into, const Primitive& surface);
  /// Sets the members from the labels.
  void collect();
  /// By region: its neighbours, and the links that join it to each.
  std::vector<std::map<int, int>> neighbours() const;
  std::vector<int> smallest_first() const;
};

}  // namespace trueup::scan
