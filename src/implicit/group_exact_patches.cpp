#include "implicit/group_exact_patches.hpp"

#include <algorithm>

#include "implicit/agglomerate.hpp"
#include "implicit/degree.hpp"

namespace trueup::implicit {

std::vector<std::vector<int>> group_exact_patches(std::span<const Patch> patches, int max_degree, double tolerance) {
  const Scene scene = scene_of(patches, max_degree);
  const Accuracy accuracy{tolerance};
  std::vector<std::vector<int>> groups;
  for (const Group& group : agglomerate(scene, accuracy, single_groups(scene, accuracy))) {
    std::vector<int>& own = groups.emplace_back();
    for (const Member& member : group.members) own.push_back(member.patch);
    std::ranges::sort(own);
  }
  return groups;
}

}  // namespace trueup::implicit
