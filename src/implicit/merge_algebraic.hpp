#pragma once

#include "implicit/accuracy.hpp"
#include "implicit/group.hpp"

namespace trueup::implicit {

/// A piece of a cubic or quartic seldom fixes its coefficients, and may pass for a lower degree or for a spline that
/// stands for a conic. Merges such groups where they lie within the noise of one hypersurface of a general family,
/// and would not if one of them lay a little elsewhere. The groups that went into others are left empty.
void merge_algebraic(const Scene& scene, const Accuracy& accuracy, std::span<Group> groups, int family);

}  // namespace trueup::implicit
