#pragma once

#include "implicit/accuracy.hpp"
#include "implicit/group.hpp"

namespace trueup::implicit {

/// Merges groups while they lie on one hypersurface within their tolerances. Only candidate pairs are compared.
std::vector<Group> agglomerate(const Scene& scene, const Accuracy& accuracy, std::vector<Group> groups);

/// The least dissimilarity of each of the largest groups to another of them in its family.
Vector refused_errors(const Scene& scene, std::span<const Group> groups);

}  // namespace trueup::implicit
