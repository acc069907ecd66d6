#pragma once

#include <filesystem>
#include <string>

namespace trueup::io {

/// The bytes of a file or a pipe. Throws InputError, which leaves naming the file to the caller.
std::string read_file(const std::filesystem::path& path);

}  // namespace trueup::io
