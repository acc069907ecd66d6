#pragma once

#include <string_view>

namespace trueup::io {

/// Throws InputError, which says what to do instead, if a file starts as a well-known kind that is not read.
void refuse_by_content(std::string_view start);

/// The same by its extension, for a file that could not be read.
void refuse_by_extension(std::string_view extension);

}  // namespace trueup::io
