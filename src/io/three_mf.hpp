#pragma once

#include "io/archive.hpp"
#include "io/shape.hpp"

namespace trueup::io {

/// All that is on the build plate. Throws InputError.
Shape read_3mf(Archive& archive);

}  // namespace trueup::io
