#pragma once

#include "implicit/group.hpp"

namespace trueup::implicit {

struct Recognised {
  ClusterType type = ClusterType::free_form;  ///< Stays so if none fits.
  double rms = 0;
};

/// Whether patches in space lie on a cylinder or cone, for a quadric, or on a torus, for a quartic. These form no
/// linear family, and a narrow patch leaves its coefficients too loose to tell, so the primitive is fitted.
/// The equation lends its normals.
Recognised recognise_revolution(const Scene& scene, std::span<const Member> members, const Equation& equation,
                                const Monomials& monomials);

}  // namespace trueup::implicit
