#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>

namespace trueup {

struct Output {
  std::filesystem::path path;
  std::string content;
};

/// Writes every output whole, or throws OutputError and leaves the files at their paths as they were.
/// A file that is replaced keeps its permissions, and a symbolic link is followed. A device, a pipe or an open
/// descriptor such as /dev/stdout is written to, never replaced; what it has received cannot be taken back.
void write_outputs(std::span<const Output> outputs);

/// The same for one output that need not fit in memory. `next` gives its pieces, and an empty one at the end.
void write_in_pieces(const std::filesystem::path& path, const std::function<std::string()>& next);

/// Throws the OutputError that writing to `path` is bound to meet, so that long work is not wasted. Changes nothing.
void check_writable(const std::filesystem::path& path);

/// Whether two paths lead to one file, through symbolic or hard links too. The file need not exist yet.
bool same_file(const std::filesystem::path& a, const std::filesystem::path& b);

}  // namespace trueup
