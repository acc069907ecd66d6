#pragma once

#include "intent/features/layout.hpp"
#include "intent/roles.hpp"
#include "pipeline/body.hpp"

namespace trueup {

/// Fits a built body's analytic faces under the statements that name them, before all regularities, and builds it
/// again with the same topology. Throws InputError if the statements are wrong, or if they leave no valid solid.
void constrain(const Job& job, const Segmentation& fitted, intent::Design& design, intent::Layout& layout,
               UserConstraints& user_constraints, const ConvertOptions& options, Body& body);

/// Gives each of the design's faces that is still analytic its present surface.
void adopt_surfaces(intent::Design& design, Segmentation& segmentation);

/// By the design's face: its id within the solid, or kNone if it fell back.
std::vector<int> reported_ids(const intent::Design& design, const Built& solid);
/// The same as names; empty for one that fell back.
std::vector<std::string> face_names(const intent::Design& design, const Built& solid);

/// Only the first body has any, since names must differ.
intent::Roles roles_of(const intent::Design& design, const Built& solid);

}  // namespace trueup
