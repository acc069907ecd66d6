#pragma once

#include <vector>

#include "brep/check.hpp"
#include "construct/flaw.hpp"
#include "part/deviation.hpp"

namespace trueup {

/// How far a face may lie from its triangles, and an edge from its faces.
double farthest_stray(const Precision& precision);
double widest_gap(const Precision& precision);

/// The faces that stray from their triangles. `deviations` is by face.
std::vector<Flaw> find_strays(const Part& part, const std::vector<FaceDeviation>& deviations);

/// The faults that the check has found in the part's solid, and its faces and bodies whose area or volume is not their
/// triangles'. Contacts within the gaps are left out: whether they count is for the audit to say.
std::vector<Flaw> find_flaws(const Part& part, const std::vector<FaceDeviation>& deviations, const brep::Check& check);

Flaw flaw_of(const brep::Fault& fault);

/// By how much a face's area may differ from its triangles'.
double area_slack(const Part& part, FaceId face, const FaceDeviation& deviation);

}  // namespace trueup
