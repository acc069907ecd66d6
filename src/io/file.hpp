#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace trueup::io {

/// The bytes of a file or a pipe, unpacked if they are in gzip. Throws InputError, which leaves naming the file to the
/// caller.
std::string read_file(const std::filesystem::path& path);

/// The same up to `count`. Nothing if it cannot be read, or is a pipe, which a look would use up.
std::string peek_file(const std::filesystem::path& path, size_t count);

/// The regular file that `name` stands for in a file at `from`, if it lies in `folder` or below, links and all. One
/// that the name misses by its case, or by a path of another machine, is found beside `from`.
std::optional<std::filesystem::path> find_companion(const std::filesystem::path& folder,
                                                    const std::filesystem::path& from, std::string name);

/// The file's name without its extension, or both of them if it is packed.
std::string stem_of(std::filesystem::path path);

}  // namespace trueup::io
