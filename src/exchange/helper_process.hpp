#pragma once

#include <functional>
#include <optional>
#include <string>

namespace trueup {

/// Runs `work` in a forked copy of this process, so that nothing it does to globals, and no fault in it, reaches the
/// host. Nothing if it crashed, threw, or was stopped after `seconds`. Only the calling thread is copied, so `work`
/// must not use `parallel_for`.
std::optional<std::string> run_in_helper(const std::function<std::string()>& work, std::optional<double> seconds);

}  // namespace trueup
