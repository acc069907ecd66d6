#pragma once

#include <string>
#include <string_view>

namespace trueup::drawing {

/// The text with the entities that its document type declares written out, on the lines where they were named. External
/// ones are never fetched. Throws InputError beyond the limits.
std::string with_entities_expanded(std::string_view text);

}  // namespace trueup::drawing
