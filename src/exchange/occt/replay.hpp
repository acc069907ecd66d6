#pragma once

#include "history/comparison.hpp"
#include "history/program.hpp"

namespace trueup {

/// Models a history step by step, as its files tell their clients to. `size` is about the body's. Nothing if
/// OpenCASCADE crashes on it, or takes more than `seconds`.
std::optional<history::Replay> replay(const history::Program& program, double size, double seconds);

}  // namespace trueup
