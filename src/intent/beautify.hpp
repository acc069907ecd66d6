#pragma once

#include <set>

#include "intent/design.hpp"
#include "run/budget.hpp"

namespace trueup::intent {

/// Finds the regularities that the faces nearly have, and makes those exact that can hold together and that the points
/// allow (Langbein, Marshall and Martin). None is imposed on the `spared` faces.
void beautify(Design& design, const BeautifyOptions& options, std::set<int> spared, Budget& budget);

/// For beautifying a design, however often.
Budget budget_for(const Design& design, const Deadline& deadline);

/// The regularities of which some link was left out, since the budget was spent.
int count_skipped(const Design& design);

/// In place of that: takes faces for parallel, coaxial or equal where their points would allow it, and moves none.
void bind_alike(Design& design);

/// Takes off the last bits that solving left: 4 for 3.9999999999999996, and one direction for all parallel faces.
void tidy(Design& design);

/// A face's present surface. Planes that are one, and coaxial cylinders, get the very same origin.
Primitive surface_of(Design& design, int face);

/// What holds and what was rejected, with the faces by their index in the design.
std::vector<RegularityReport> report_regularities(const Design& design);

}  // namespace trueup::intent
