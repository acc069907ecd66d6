#pragma once

namespace trueup::cli {

/// Loads OpenCASCADE now, so that the processes forked from this one need not. Throws std::runtime_error if it cannot.
void load_occt();

}  // namespace trueup::cli
