#include "io/point_columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <stdexcept>

#include "geometry/vector_tools.hpp"
#include "io/cells.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

using Names = std::vector<std::string>;
using Triple = std::array<int, 3>;

const std::map<std::string, double, std::less<>> kMillimetresPerUnit{
    {"um", 1e-3},      {"\xC2\xB5m", 1e-3}, {"\xCE\xBCm", 1e-3}, {"micron", 1e-3},   {"mm", 1},
    {"millimeter", 1}, {"millimetre", 1},   {"cm", 10},          {"centimeter", 10}, {"centimetre", 10},
    {"m", 1000},       {"meter", 1000},     {"metre", 1000},     {"in", 25.4},       {"inch", 25.4},
    {"inche", 25.4},   {"ft", 304.8},       {"feet", 304.8},     {"foot", 304.8}};

/// In lower case.
Names words_of(std::string_view cell) {
  Names words{""};
  for (const char c : cell)
    if (const auto byte = static_cast<unsigned char>(c); byte >= 0x80 || std::isalnum(byte) != 0) {
      words.back() += static_cast<char>(std::tolower(byte));
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  if (words.back().empty()) words.pop_back();
  return words;
}

double unit_called(std::string_view word) {
  const auto found =
      kMillimetresPerUnit.find(word.substr(0, word.size() - (word.size() > 3 && word.ends_with('s') ? 1 : 0)));
  return found == kMillimetresPerUnit.end() ? 0 : found->second;
}

/// "// X [mm]" and "x_mm" are both "x" in millimetres.
struct Title {
  explicit Title(std::string_view cell) {
    const Names all = words_of(cell);
    Names words = words_of(cell.substr(0, cell.find_first_of("([")));
    if (all.size() > std::min<size_t>(words.size(), 1)) unit = unit_called(all.back());
    if (unit > 0 && words.size() == all.size()) words.pop_back();
    name = fmt::format("{}", fmt::join(words, ""));
  }

  std::string name;
  double unit = 0;
};

/// In a pattern, "?" stands for an axis's letter and "#" for its number.
std::optional<Triple> find_named(const Names& names, std::initializer_list<std::string_view> patterns) {
  for (const std::string_view pattern : patterns) {
    Triple columns{};
    for (int axis = 0; axis < 3; ++axis) {
      std::string wanted(pattern);
      std::ranges::replace(wanted, '?', static_cast<char>('x' + axis));
      std::ranges::replace(wanted, '#', static_cast<char>('0' + axis));
      columns[axis] = static_cast<int>(std::ranges::find(names, wanted) - names.begin());
    }
    if (std::ranges::max(columns) < count_of(names)) return columns;
  }
  return std::nullopt;
}

std::optional<Triple> find_place(Names names) {
  if (auto found = find_named(names, {"?", "?mm", "pos?", "point?", "position?", "?pos", "?position", "?coord",
                                      "?coordinate", "coord?", "coordinate?", "cartesian?", "points#"}))
    return found;
  for (const auto& [word, axis] : {std::pair{"easting", "x"}, {"northing", "y"}, {"elevation", "z"}, {"height", "z"}})
    std::ranges::replace(names, std::string(word), std::string(axis));
  return find_named(names, {"?"});
}

/// Returns the number of columns that the line names; 0 if it is no header.
int apply_header(std::string_view line, ColumnChoice& choice) {
  PointColumns& columns = choice.columns;
  Cells cells;
  for (const char separator : {columns.separator, '\t', ',', '\0'}) {
    split(line, separator, cells);
    Names names;
    std::vector<double> units;
    for (const std::string_view cell : cells)
      if (const Title title(cell); separator != 0 || !title.name.empty()) {
        names.push_back(title.name);
        units.push_back(title.unit);
      } else if (title.unit > 0 && !units.empty()) {
        units.back() = title.unit;
      }
    const auto place = find_place(names);
    if (!place || std::ranges::max(*place) >= columns.count) continue;
    columns.place = *place;
    for (const int column : *place) {
      if (choice.unit > 0 && units[column] > 0 && units[column] != choice.unit)
        throw InputError("its header gives x, y and z different units; save it in one");
      choice.unit = std::max(choice.unit, units[column]);
    }
    columns.normal = find_named(names, {"n?", "normal?", "?normal", "normals#"});
    if (columns.normal && std::ranges::max(*columns.normal) >= columns.count) columns.normal.reset();
    return count_of(names);
  }
  return 0;
}

/// Such a header is not one that trueup knows, since it leaves the third coordinate open.
bool names_x_and_y(std::string_view line, char separator) {
  Cells cells;
  split(line, separator, cells);
  const auto has = [&](std::string_view axis) {
    return std::ranges::any_of(cells, [&](std::string_view cell) { return Title(cell).name == axis; });
  };
  return has("x") && has("y");
}

/// Runs of rows from all over the table, since its first ones may lie on one face. All are as long as the first.
std::vector<Cells> sample_rows(std::string_view text, const PointColumns& columns) {
  constexpr size_t kRuns = 16;
  constexpr int kRowsInRun = 32;
  std::vector<Cells> rows;
  Cells cells;
  for (size_t run = 0, offset = 0; run < kRuns; ++run) {
    if (const size_t start = text.size() * run / kRuns; start > offset) take_line(text, offset = start);
    for (int i = 0; i < kRowsInRun && offset < text.size(); ++i) {
      split(take_line(text, offset), columns.separator, cells);
      if (count_of(cells) == columns.count && (rows.empty() || numeric_columns(cells) == numeric_columns(rows[0])))
        rows.push_back(cells);
    }
  }
  return rows;
}

double number_in(std::string_view cell) { return parse_number(cell).value_or(NAN); }

bool is_whole(const std::vector<Cells>& rows, int column) {
  return std::ranges::all_of(
      rows, [&](const Cells& row) { return row[column].find_first_not_of("+-0123456789") == std::string_view::npos; });
}

bool rises(const std::vector<Cells>& rows, int column) {
  return rows.size() > 2 && std::ranges::adjacent_find(rows, std::greater_equal{}, [&](const Cells& row) {
                              return number_in(row[column]);
                            }) == rows.end();
}

/// No surface has a new whole x at each point.
bool numbers_rows(const std::vector<Cells>& rows, int column) {
  return rises(rows, column) &&
         std::ranges::all_of(rows, [&](const Cells& row) { return parse_integer(row[column]).has_value(); });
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

/// The first three that make a unit vector.
std::optional<Triple> find_normal(const std::vector<Cells>& rows, std::span<const int> columns) {
  for (size_t k = 0; k + 2 < columns.size(); ++k)
    if (std::ranges::all_of(rows, [&](const Cells& row) {
          return std::abs(std::hypot(number_in(row[columns[k]]), number_in(row[columns[k + 1]]),
                                     number_in(row[columns[k + 2]])) -
                          1) < 0.01;
        }))
      return Triple{columns[k], columns[k + 1], columns[k + 2]};
  return std::nullopt;
}

/// The first three numbers, after those that count: a point's number, or its row and column.
void guess_columns(const std::vector<Cells>& rows, ColumnChoice& choice) {
  const std::vector<int> all = numeric_columns(rows[0]);
  std::span<const int> left = all;
  if (left.size() > 3 && numbers_rows(rows, left[0])) left = left.subspan(1);
  const auto is_measured = [&](int column) { return !is_whole(rows, column); };
  const auto whole = static_cast<size_t>(std::ranges::find_if(left, is_measured) - left.begin());
  const auto normal = find_normal(rows, left.subspan(3));
  const bool has_counters = whole > 0 && whole + 3 <= left.size() &&
                            std::ranges::all_of(left.subspan(whole, 3), is_measured) &&
                            (!normal || (*normal)[0] > left[whole + 2]);
  const bool may_be_time =
      left.size() > 3 && rises(rows, left[0]) && is_measured(left[3]) && (!normal || (*normal)[0] > left[3]);
  if (has_counters) left = left.subspan(whole);
  choice.columns.place = {left[0], left[1], left[2]};
  choice.columns.normal = find_normal(rows, left.subspan(3));
  if (has_counters || may_be_time)
    choice.doubt =
        fmt::format("no header names the columns, and {}, {} and {} were taken for x, y and z; --columns names others",
                    left[0] + 1, left[1] + 1, left[2] + 1);
}

}  // namespace

PointColumns parse_columns(std::string_view names) {
  Cells cells;
  split(names, ',', cells);
  Names plain;
  for (const std::string_view cell : cells) plain.push_back(Title(cell).name);
  const auto place = find_named(plain, {"?"});
  const auto normal = find_named(plain, {"n?"});
  if (!place || count_of(plain) - std::ranges::count(plain, "") != (normal ? 6 : 3))
    throw std::invalid_argument(fmt::format(
        "the columns {} must name x, y and z once, perhaps nx, ny and nz, and any other as '-'", quote(names)));
  return {*place, normal, count_of(plain)};
}

ColumnChoice choose_columns(std::span<const std::string_view> above, std::string_view rows, char separator,
                            std::string_view stated) {
  Cells first;
  split(rows.substr(0, rows.find('\n')), separator, first);
  ColumnChoice choice{{.count = count_of(first), .separator = separator}};
  PointColumns& columns = choice.columns;
  const std::vector<Cells> sample = sample_rows(rows, columns);
  int named = 0;
  for (auto header = above.rbegin(); header != above.rend() && named == 0; ++header)
    named = apply_header(*header, choice);
  if (separator == ',' && has_split_decimals(sample, named))
    throw InputError("its commas seem to part both the columns and the decimals; save it with decimal points");
  if (!stated.empty()) {
    const PointColumns wanted = parse_columns(stated);
    if (wanted.fewest() > columns.count)
      throw InputError(fmt::format("has {} columns, but --columns names {}", columns.count, wanted.count));
    std::tie(columns.place, columns.normal) = std::tie(wanted.place, wanted.normal);
  } else if (named == 0) {
    guess_columns(sample, choice);
    if (!above.empty() && names_x_and_y(above.back(), separator))
      choice.doubt = fmt::format(
          "its header names x and y but no z, and columns {}, {} and {} were taken for the three; "
          "--columns names others",
          columns.place[0] + 1, columns.place[1] + 1, columns.place[2] + 1);
  } else if (named + 1 == columns.count && numbers_rows(sample, 0)) {
    // R numbers the rows in a column with no title.
    for (int axis = 0; axis < 3; ++axis) {
      ++columns.place[axis];
      if (columns.normal) ++(*columns.normal)[axis];
    }
  }
  return choice;
}

}  // namespace trueup::io
