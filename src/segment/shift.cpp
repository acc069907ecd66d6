#include "segment/shift.hpp"

#include "geometry/distinct_indices.hpp"

namespace trueup {
namespace {

/// In nats, for a border that is longer by as much as its edges are there.
constexpr double kDetour = 6;
constexpr size_t kLargestFan = 6;
constexpr int kMostShifts = 8;

class Shifter {
 public:
  Shifter(Partition& partition, const Cost& cost) : partition_(partition), cost_(cost), mesh_(cost.mesh()) {}

  void run(std::vector<int> half_edges) {
    queue_ = std::move(half_edges);
    for (size_t left = kMostShifts * queue_.size(); left > 0 && !queue_.empty(); --left) {
      const int h = queue_.back();
      queue_.pop_back();
      const int own = partition_.owner_of(h / 3);
      const int other = region_across(h);
      if (other == kNone || other == own || !partition_[other].face.surface) continue;
      if (!try_giving({h / 3}, other, length_of(h))) try_giving(fan_from(h), other, length_of(h));
    }
  }

 private:
  int region_across(int h) const { return mesh_.twins[h] == kNone ? kNone : partition_.owner_of(mesh_.across(h)); }
  double length_of(int h) const { return norm(mesh_.vertices[mesh_.to(h)] - mesh_.vertices[mesh_.from(h)]); }

  /// The region's triangles about the start of a border half-edge, if they end at the same neighbour.
  std::vector<int> fan_from(int first) const {
    std::vector<int> fan{first / 3};
    int in = SurfaceMesh::previous(first);
    for (; region_across(in) == partition_.owner_of(first / 3) && fan.size() < kLargestFan;
         in = SurfaceMesh::previous(mesh_.twins[in]))
      fan.push_back(mesh_.across(in));
    return fan.size() > 1 && region_across(in) == region_across(first) ? fan : std::vector<int>{};
  }

  bool try_giving(const std::vector<int>& triangles, int heir, double scale) {
    double gain = 0;
    double shortening = 0;
    for (const int t : triangles) {
      const double cost = cost_.of_triangle(partition_[heir].face, t);
      // Vertices on a border count for both sides, so a displaced one there is no reason to shift it.
      if (cost > std::max(Cost::kExact, std::min(partition_.misfit_of(t) / 3, 2 * Cost::kExact))) return false;
      gain += partition_.misfit_of(t) - cost;
      for (int h = 3 * t; h < 3 * t + 3; ++h) {
        if (region_across(h) == heir) shortening += length_of(h);
        if (region_across(h) == partition_.owner_of(t) && std::ranges::count(triangles, mesh_.across(h)) == 0)
          shortening -= length_of(h);
        scale = std::max(scale, length_of(h));
      }
    }
    if (!(gain + kDetour * shortening / scale > Cost::kLeastGain)) return false;
    for (const int t : triangles) {
      partition_.give(t, heir);
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (mesh_.twins[h] != kNone) queue_.insert(queue_.end(), {h, mesh_.twins[h]});
    }
    return true;
  }

  Partition& partition_;
  const Cost& cost_;
  const SurfaceMesh& mesh_;
  std::vector<int> queue_;
};

}  // namespace

void shift_borders(Partition& partition, const Cost& cost, std::span<const int> regions) {
  Shifter(partition, cost).run(distinct_indices([&](const auto& visit) {
    for (const int region : regions)
      for (const Border& border : partition[region].borders)
        for (const int h : border.half_edges) std::ranges::for_each(std::array{h, cost.mesh().twins[h]}, visit);
  }));
}

}  // namespace trueup
