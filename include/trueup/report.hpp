#pragma once

#include <string>
#include <string_view>

#include "trueup/convert.hpp"

namespace trueup {

/// A face type as the reports spell it.
std::string_view to_string(FaceType type);

/// The report for programs, in millimetres and degrees. Bytes of a name that are not UTF-8 become U+FFFD.
std::string to_json(const Conversion& conversion);

/// A few lines for people: what resulted, its faces by type, the deviation, what fell back and why, and the notes.
std::string to_text(const Conversion& conversion);

/// One page that works offline, with a 3D view and the tables. Throws std::invalid_argument unless the conversion was
/// made with `keep_scene`.
std::string to_html(const Conversion& conversion);

/// The data that such a page shows, as JSON whose form may change with any version. It needs `keep_scene` too.
std::string to_view(const Conversion& conversion);

/// The sizes, patterns and places that were found, in the constraint language. Unedited, it gives the same solid.
std::string to_intent(const Conversion& conversion);

/// A face id for each input triangle, one a line.
std::string to_labels(const Conversion& conversion);

}  // namespace trueup
