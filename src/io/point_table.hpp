#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>

#include "trueup/cloud.hpp"

namespace trueup::io {

/// Where a row's values stand.
struct PointColumns {
  std::array<int, 3> place{0, 1, 2};
  std::optional<std::array<int, 3>> normal;
  int count = 0;            ///< Of a row's cells.
  char separator = 0;       ///< Besides blanks.
  bool has_counts = false;  ///< A line with one whole number announces so many more rows.

  int fewest() const { return 1 + std::max(std::ranges::max(place), std::ranges::max(normal.value_or(place))); }
};

/// Reads decoded XYZ, ASC, PTS or CSV. Nothing if no row of points comes early in it. Throws InputError.
std::optional<Cloud> read_point_table(std::string_view text);

/// The rows from an offset on.
Cloud read_point_rows(std::string_view text, size_t start, const PointColumns& columns);

}  // namespace trueup::io
