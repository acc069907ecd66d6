#pragma once

#include <string>
#include <string_view>

namespace trueup::io {

bool is_gzip(std::string_view bytes);

/// Of one or more members. Throws InputError if they are damaged, or grow more than real files do.
std::string unpack_gzip(std::string_view packed);

/// As much as `packed`, which may be only the start of a file, gives of the first `count` bytes.
std::string unpack_gzip_start(std::string_view packed, size_t count);

}  // namespace trueup::io
