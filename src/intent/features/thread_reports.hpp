#pragma once

#include "geometry/view.hpp"
#include "intent/features/threads.hpp"

namespace trueup::intent {

/// Without their faces, whose ids only the built solid knows.
std::vector<FeatureReport> report_threads(const Part& part, std::span<const Thread> threads, const View& view);

}  // namespace trueup::intent
