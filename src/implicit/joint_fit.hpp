#pragma once

#include <optional>

#include "implicit/group.hpp"

namespace trueup::implicit {

/// One hypersurface for two groups.
struct JointFit {
  Factor factor;
  Equation equation;
  double error = 0;   ///< The greater of the two groups' rms distances from it: their dissimilarity.
  double excess = 0;  ///< The same as a multiple of each group's tolerance.
};

JointFit fit_jointly(const Scene& scene, const Group& a, const Group& b, int family);

/// The rms distance of each member from the group's fit.
Vector member_distances(const Scene& scene, const Group& group);

/// Whether the hypersurface is a cylinder, cone or torus on which both groups lie.
bool is_one_revolution(const Scene& scene, const Group& a, const Group& b, const JointFit& joint, int family);

/// Whether a group of the quadric family lies on a cylinder or cone.
bool is_revolution(const Scene& scene, const Group& group);

}  // namespace trueup::implicit
