#pragma once

#include "model/cad_model.hpp"
#include "pipeline/build_solid.hpp"
#include "pipeline/stated.hpp"

namespace trueup {

/// Fits a solid's analytic faces together under the statements that name them, and builds it again with the same
/// topology. `body` is the input where that is no mesh. Throws InputError if the statements are wrong, or if they
/// leave no valid solid.
Solid constrain(Solid solid, Segmentation& segmentation, const CadBody* body, Stated& stated,
                const SolverOptions& options, std::string_view product, StageClock& clock);

}  // namespace trueup
