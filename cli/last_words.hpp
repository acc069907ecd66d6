#pragma once

#include <filesystem>

namespace trueup::cli {

/// Makes a fault that nothing else catches end the command with a message and status 1.
void prepare_last_words(const std::filesystem::path& input);

}  // namespace trueup::cli
