#pragma once

#include <string_view>
#include <vector>

/// The lines and cells of a table of points.
namespace trueup::io {

using Cells = std::vector<std::string_view>;

std::string_view take_line(std::string_view text, size_t& offset);

/// Without blanks and quotes.
std::string_view trimmed(std::string_view cell);

/// Without a separator, blanks part the cells. Empty cells at the end are dropped.
void split(std::string_view line, char separator, Cells& cells);

bool is_comment(std::string_view line);

std::vector<int> numeric_columns(const Cells& cells);

}  // namespace trueup::io
