#include "implicit/group_exact_patches.hpp"

#include "implicit/agglomerate.hpp"
#include "implicit/degree.hpp"

namespace trueup::implicit {

std::vector<std::vector<int>> group_exact_patches(std::span<const Patch> patches, int max_degree, double tolerance) {
  const Scene scene = scene_of(patches, max_degree);
  const Accuracy accuracy{tolerance};
  std::vector<std::vector<int>> groups;
  for (const Group& group : agglomerate(scene, accuracy, single_groups(scene, accuracy)))
    groups.push_back(group.patches());
  return groups;
}

}  // namespace trueup::implicit
