#pragma once

#include <functional>
#include <optional>
#include <string>

namespace trueup::designs {

/// Does the work in a child process. Nothing if that crashes, throws, or takes longer than so many seconds.
std::optional<std::string> isolated(const std::function<std::string()>& work, unsigned seconds);

}  // namespace trueup::designs
