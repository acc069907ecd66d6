#include "scan/segment_samples.hpp"

#include "scan/compete.hpp"
#include "scan/grow.hpp"
#include "scan/narrow_faces.hpp"
#include "scan/prune.hpp"

namespace trueup::scan {
namespace {

constexpr size_t kFewestMembers = 5;

void settle(Regions& regions) {
  compete(regions);
  refit(regions);
  merge_neighbours(regions);
  drop_needless(regions);
  compete(regions);
  split_pieces(regions, kFewestMembers);
}

}  // namespace

Regions segment_samples(const Samples& samples, const Noise& noise) {
  constexpr int kMostSearches = 3;
  Regions regions(samples, noise);
  grow_wide_faces(regions);
  settle(regions);
  for (int search = 0; search < kMostSearches && find_narrow_faces(regions) > 0; ++search) {
    settle(regions);
  }
  settle(regions);
  return regions;
}

}  // namespace trueup::scan
