#pragma once

#include <deque>

#include "part/segmentation.hpp"
#include "segment/cost.hpp"

namespace trueup {

/// A mesh's triangles, each in one region, and what each costs there.
class Partition {
 public:
  struct Region {
    Explanation face;
    std::vector<int> triangles;  ///< Connected, once it is settled. None if it is gone.
    std::vector<Border> borders;
    double misfit = 0;  ///< Of its triangles.
    double price = 0;

    double cost() const { return misfit + price; }
  };

  Partition(const Cost& cost, const Segmentation& start);

  int size() const { return count_of(regions_); }
  const Region& operator[](int region) const { return regions_[region]; }
  int owner_of(int triangle) const { return owners_[triangle]; }
  double misfit_of(int triangle) const { return misfits_[triangle]; }

  /// Of some triangles as one region, which must be sorted.
  std::vector<Border> borders_of(std::span<const int> triangles) const;

  /// Changes leave the regions' triangles, borders and costs as they were, until it is settled.
  int add(const Explanation& face);
  void give(int triangle, int region);
  /// Returns the regions that have changed. One that fell apart has become several.
  std::vector<int> settle();

  /// Puts the regions in the place of the patches.
  void write_to(Segmentation& segmentation) const;

 private:
  void split(int region, std::vector<int>& changed);

  const Cost& cost_;
  const SurfaceMesh& mesh_;
  std::deque<Region> regions_;  ///< Borders point into it.
  std::vector<int> owners_;
  std::vector<double> misfits_;
  std::vector<int> changed_;
};

}  // namespace trueup
