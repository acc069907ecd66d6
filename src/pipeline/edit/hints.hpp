#pragma once

#include <vector>

#include "construct/build_solid.hpp"
#include "pipeline/edit/user_constraints.hpp"

namespace trueup {

/// A body's faces as the user says that they are.
struct Hinted {
  Segmentation segmentation;
  Precision precision;  ///< Its sag allows for how far the input lies from them.
  Support support;
  std::vector<std::pair<const Hint*, int>> triangles;  ///< One of each face that a hint made.
};

/// Follows the hints whose places lie on this body. Throws InputError as fail_at does, if the faces are nothing like
/// what a hint says.
Hinted follow_hints(const Job& job, const Segmentation& found, const CadBody* cad, std::span<Hint> hints);

/// Throws likewise if one of those faces has fallen back or has a flaw, or the solid is spoilt.
void check_hints(const Hinted& hinted, const Segmentation& built, const Built& solid);

}  // namespace trueup
