#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <string>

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

struct ColumnChoice {
  PointColumns columns;
  double unit = 0;    ///< In millimetres, if the header names one.
  std::string doubt;  ///< For people, if other columns could be meant.
};

/// From names such as "-,x,y,z,nx,ny,nz". Throws std::invalid_argument.
PointColumns parse_columns(std::string_view names);

/// Those that are `stated`, or else those of a header among the lines `above` the rows, or else a guess. Throws
/// InputError.
ColumnChoice choose_columns(std::span<const std::string_view> above, std::string_view rows, char separator,
                            std::string_view stated);

}  // namespace trueup::io
