#pragma once

#include "implicit/group.hpp"

namespace trueup::implicit {

/// A small piece of a cylinder passes for a plane, and one of a torus for a quadric. Merges such groups with
/// neighbours on whose hypersurface they lie, or with which they lie on a circle, sphere, cylinder, cone or torus.
/// Two lines or planes are never taken for a quadric. The groups that went into others are left empty.
void merge_near(const Scene& scene, std::span<Group> groups);

}  // namespace trueup::implicit
