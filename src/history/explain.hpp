#pragma once

#include <functional>

#include "history/comparison.hpp"
#include "history/names.hpp"
#include "history/program.hpp"
#include "run/budget.hpp"

namespace trueup::history {

/// Nothing if the modeller gives up.
using Modeller = std::function<std::optional<Replay>(const Program&)>;

struct Explanation {
  std::optional<Program> program;
  Comparison comparison;
  std::string reason;  ///< Why there is no program.
};

/// The history of the closed body that has these faces. Candidates are replayed, the shortest first, until one is
/// exact; else the nearest is kept. `frame` has the axes that the body was drawn along.
Explanation explain(const Solid& solid, const std::vector<FaceId>& faces, const Frame& frame, Names& names,
                    const Modeller& modeller, const Deadline& deadline);

}  // namespace trueup::history
