#pragma once

#include "part/part.hpp"

namespace trueup {

/// The surface of extrusion or revolution through a free-form face's vertices; null if there is none. It needs no
/// curves of the edges, so that those can follow it.
std::shared_ptr<const FittedSpline> fit_swept_face(const Part& part, const Face& face);

}  // namespace trueup
