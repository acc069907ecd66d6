#include "io/point_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "geometry/parallel.hpp"
#include "geometry/vector_tools.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

using Cells = std::vector<std::string_view>;

constexpr int kMostTitleLines = 64;
constexpr int kRowsLookedAt = 32;
/// Of the text that one thread reads at a time.
constexpr size_t kBlock = kMebibyte / 2;

bool is_blank(char c) { return c == ' ' || c == '\t'; }

std::string_view take_line(std::string_view text, size_t& offset) {
  const size_t end = std::min(text.find('\n', offset), text.size());
  const std::string_view line = text.substr(offset, end - offset);
  offset = end + 1;
  return line;
}

std::string_view trimmed(std::string_view cell) {
  const auto is_padding = [](char c) { return is_blank(c) || c == '"'; };
  while (!cell.empty() && is_padding(cell.front())) cell.remove_prefix(1);
  while (!cell.empty() && is_padding(cell.back())) cell.remove_suffix(1);
  return cell;
}

/// Without a separator, blanks part the cells. Empty cells at the end are dropped.
void split(std::string_view line, char separator, Cells& cells) {
  cells.clear();
  for (size_t start = 0, end = 0; start < line.size(); start = end + 1) {
    bool quoted = false;
    for (end = start; end < line.size() && (quoted || (separator != 0 ? line[end] != separator : !is_blank(line[end])));
         ++end)
      quoted = quoted != (line[end] == '"');
    if (separator != 0 || end > start) cells.push_back(trimmed(line.substr(start, end - start)));
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

bool is_comment(std::string_view line) {
  line = trimmed(line);
  return line.starts_with('#') || line.starts_with("//");
}

std::vector<int> numeric_columns(const Cells& cells) {
  std::vector<int> columns;
  for (int k = 0; k < count_of(cells); ++k)
    if (parse_number(cells[k])) columns.push_back(k);
  return columns;
}

/// The separator with which a line is a row of points. "1,5 2,5 3,5" has decimal commas.
std::optional<char> separator_of(std::string_view line) {
  Cells cells;
  for (const char separator : {';', '\0', ',', '|'}) {
    split(line, separator, cells);
    if (const size_t numbers = numeric_columns(cells).size(); numbers >= 3 && numbers + 1 >= cells.size())
      return separator;
  }
  for (const char separator : {';', '\t', ','}) {
    split(line, separator, cells);
    if (numeric_columns(cells).size() >= 3) return separator;
  }
  return std::nullopt;
}

/// In lower case, without marks or a unit: "// X [mm]" is "x".
std::string plain_name(std::string_view cell) {
  std::string name;
  for (const char c : cell.substr(0, cell.find_first_of("([")))
    if (std::isalnum(static_cast<unsigned char>(c)) != 0) name += static_cast<char>(std::tolower(c));
  return name;
}

std::optional<std::array<int, 3>> find_named(const std::vector<std::string>& names,
                                             std::initializer_list<std::string_view> patterns) {
  for (const std::string_view pattern : patterns) {
    std::array<int, 3> columns{};
    for (int axis = 0; axis < 3; ++axis) {
      std::string wanted(pattern);
      std::ranges::replace(wanted, '?', static_cast<char>('x' + axis));
      columns[axis] = static_cast<int>(std::ranges::find(names, wanted) - names.begin());
    }
    if (std::ranges::max(columns) < count_of(names)) return columns;
  }
  return std::nullopt;
}

/// Returns the number of columns that the line names; 0 if it is no header.
int apply_header(std::string_view line, PointColumns& columns) {
  Cells cells;
  for (const char separator : {columns.separator, '\t', ',', '\0'}) {
    split(line, separator, cells);
    std::vector<std::string> names;
    for (const std::string_view cell : cells)
      if (separator != 0 || !plain_name(cell).empty()) names.push_back(plain_name(cell));
    const auto place = find_named(names, {"?", "?mm", "pos?", "point?", "position?", "?coord"});
    if (!place || std::ranges::max(*place) >= columns.count) continue;
    columns.place = *place;
    columns.normal = find_named(names, {"n?", "normal?"});
    if (columns.normal && std::ranges::max(*columns.normal) >= columns.count) columns.normal.reset();
    return count_of(names);
  }
  return 0;
}

/// The first rows that are as long as the very first.
std::vector<Cells> first_rows(std::string_view text, size_t offset, const PointColumns& columns) {
  std::vector<Cells> rows;
  for (Cells cells; offset < text.size() && count_of(rows) < kRowsLookedAt;) {
    split(take_line(text, offset), columns.separator, cells);
    if (count_of(cells) == columns.count) rows.push_back(cells);
  }
  return rows;
}

double number_in(std::string_view cell) { return parse_number(cell).value_or(NAN); }

bool counts_rows(const std::vector<Cells>& rows, int column) {
  const double first = number_in(rows[0][column]);
  for (int i = 0; i < count_of(rows); ++i)
    if (number_in(rows[i][column]) != first + i) return false;
  return rows.size() > 2 && (first == 0 || first == 1);
}

/// "1,05,2,5,3,25" is one point and not two. That shows in zeros before digits, or in a header of half the length.
bool has_split_decimals(const std::vector<Cells>& rows, int named) {
  const int count = count_of(rows[0]);
  bool shows = 2 * named == count;
  for (const Cells& row : rows)
    for (int k = 0; k < count; ++k) {
      if (row[k].find_first_not_of(k % 2 == 0 ? "-0123456789" : "0123456789") != std::string_view::npos) return false;
      shows |= k % 2 == 1 && row[k].size() > 1 && row[k][0] == '0';
    }
  return shows && count >= 6;
}

/// The first three numbers, unless the first only counts the rows; and any three later ones that make a unit vector.
void guess_columns(const std::vector<Cells>& rows, PointColumns& columns) {
  std::vector<int> numeric = numeric_columns(rows[0]);
  if (numeric.size() > 3 && counts_rows(rows, numeric[0])) numeric.erase(numeric.begin());
  columns.place = {numeric[0], numeric[1], numeric[2]};
  for (size_t k = 3; k + 2 < numeric.size() && !columns.normal; ++k)
    if (std::ranges::all_of(rows, [&](const Cells& row) {
          return std::abs(std::hypot(number_in(row[numeric[k]]), number_in(row[numeric[k + 1]]),
                                     number_in(row[numeric[k + 2]])) -
                          1) < 0.01;
        }))
      columns.normal = {numeric[k], numeric[k + 1], numeric[k + 2]};
}

void choose_columns(std::span<const std::string_view> above, const std::vector<Cells>& rows, PointColumns& columns) {
  int named = 0;
  for (auto header = above.rbegin(); header != above.rend() && named == 0; ++header)
    named = apply_header(*header, columns);
  if (columns.separator == ',' && has_split_decimals(rows, named))
    throw InputError("its commas seem to part both the columns and the decimals; save it with decimal points");
  if (named == 0) guess_columns(rows, columns);
  // R numbers the rows in a column with no title.
  if (named + 1 != columns.count || !counts_rows(rows, 0)) return;
  for (int axis = 0; axis < 3; ++axis) {
    ++columns.place[axis];
    if (columns.normal) ++(*columns.normal)[axis];
  }
}

/// What a stretch of lines holds.
struct Block {
  Cloud cloud;
  int64_t announced = 0;
  std::string fault;
  size_t fault_at = 0;

  void read(std::string_view line, const PointColumns& columns, Cells& cells) {
    split(line, columns.separator, cells);
    if (cells.empty() || is_comment(cells[0])) return;
    if (const auto count = cells.size() == 1 && columns.has_counts ? parse_integer(cells[0]) : std::nullopt;
        count && *count >= 0) {
      announced += std::min(*count, int64_t{kMostPoints});
    } else if (count_of(cells) < columns.fewest() || count_of(cells) >= 2 * columns.count) {
      fault = fmt::format("has {} value{}, but the first row has {}", cells.size(), cells.size() == 1 ? "" : "s",
                          columns.count);
    } else {
      cloud.points.push_back(vector_in(cells, columns.place));
      if (columns.normal) cloud.normals.push_back(vector_in(cells, *columns.normal));
      if (const Vec3& p = cloud.points.back(); !is_sound(p) && !is_missed(p) && fault.empty())
        fault = "has a coordinate that is not finite or too large";
    }
  }

  Vec3 vector_in(const Cells& cells, const std::array<int, 3>& columns) {
    const auto value = [&](int column) {
      const auto number = parse_number(cells[column]);
      if (!number) fault = fmt::format("has {} where a number belongs", quote(cells[column]));
      return number.value_or(0);
    };
    return {value(columns[0]), value(columns[1]), value(columns[2])};
  }
};

}  // namespace

Cloud read_point_rows(std::string_view text, size_t start, const PointColumns& columns) {
  std::vector<size_t> cuts{start};
  while (cuts.back() < text.size()) cuts.push_back(std::min(text.find('\n', cuts.back() + kBlock), text.size()));
  std::vector<Block> blocks(cuts.size() - 1);
  parallel_for(count_of(blocks), [&](int b) {
    Cells cells;
    Block block;
    for (size_t offset = cuts[b]; offset < cuts[b + 1] && block.fault.empty();) {
      block.fault_at = offset;
      block.read(take_line(text, offset), columns, cells);
    }
    blocks[b] = std::move(block);
  });
  size_t count = 0;
  int64_t announced = 0;
  for (const Block& block : blocks) {
    if (!block.fault.empty())
      throw InputError(fmt::format("line {}: {}; export it again",
                                   1 + std::ranges::count(text.substr(0, block.fault_at), '\n'), block.fault));
    count += block.cloud.points.size();
    announced += block.announced;
  }
  if (std::cmp_less(count, announced))
    throw InputError(
        fmt::format("ends after {} of the {} points that it announces; export it again", count, announced));
  Cloud cloud;
  cloud.points.reserve(count);
  for (Block& block : blocks) {
    const Cloud part = std::move(block.cloud);
    cloud.points.insert(cloud.points.end(), part.points.begin(), part.points.end());
    cloud.normals.insert(cloud.normals.end(), part.normals.begin(), part.normals.end());
  }
  return cloud;
}

std::optional<Cloud> read_point_table(std::string_view text) {
  std::vector<std::string_view> above;
  for (size_t offset = 0; offset < text.size() && count_of(above) < kMostTitleLines;) {
    size_t start = offset;
    const std::string_view line = take_line(text, offset);
    const auto separator = is_comment(line) ? std::nullopt : separator_of(line);
    if (!separator) {
      if (!trimmed(line).empty()) above.push_back(line);
      continue;
    }
    Cells cells;
    split(line, *separator, cells);
    PointColumns columns{.count = count_of(cells), .separator = *separator};
    choose_columns(above, first_rows(text, start, columns), columns);
    columns.has_counts = !above.empty() && parse_integer(trimmed(above.back()));
    if (columns.has_counts) start = above.back().data() - text.data();
    return read_point_rows(text, start, columns);
  }
  return std::nullopt;
}

}  // namespace trueup::io
