#pragma once

#include <optional>

#include "scan/sample/samples.hpp"

namespace trueup::scan {

/// A closed mesh through a cloud's samples: the border between the Delaunay tetrahedra that are outside and the rest.
/// The two poles of a sample (Amenta and Bern, 1999) lie on either side of it. That needs no normals, and keeps the
/// sides of a thin wall apart. None unless the samples cover a body all round.
std::optional<SurfaceMesh> crust_of(const Samples& samples);

}  // namespace trueup::scan
