#pragma once

#include <optional>
#include <string_view>

#include "io/point_columns.hpp"
#include "io/shape.hpp"

namespace trueup::io {

/// Reads decoded XYZ, ASC, PTS or CSV, whose columns may be `stated`. Nothing if no row of points comes early in it.
/// Throws InputError.
std::optional<Shape> read_point_table(std::string_view text, std::string_view stated = {});

/// The rows from an offset on.
Cloud read_point_rows(std::string_view text, size_t start, const PointColumns& columns);

}  // namespace trueup::io
