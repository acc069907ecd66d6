#pragma once

#include "pipeline/body.hpp"
#include "pipeline/edit/removals.hpp"

namespace trueup {

/// Takes the wanted features off a body that has kept its solid, where the faces about them heal. The faces that are
/// left keep their names, and get new ids.
void remove_features(const Removals& removals, const Job& job, Body& body);

}  // namespace trueup
