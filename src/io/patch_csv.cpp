#include "io/patch_csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <unordered_map>

#include "io/csv.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

/// A title or a spreadsheet's `sep=` line may stand above the header.
constexpr int kMostTitleRows = 10;

/// A name and two coordinates.
constexpr size_t kFewestColumns = 3;

bool is_name_column(const std::string& title) { return is_keyword(title, "patch"); }

/// Blanks also part the words of a title, so with them the second word must be x.
bool is_header(const std::vector<std::string>& cells, char separator, bool needs_names) {
  if (!needs_names && cells.size() >= 2 && is_keyword(cells[0], "x") && is_keyword(cells[1], "y")) return true;
  if (cells.size() < kFewestColumns || std::ranges::none_of(cells, is_name_column)) return false;
  return separator != ' ' || is_keyword(cells[1], "x");
}

/// The rows, standing on the header. The separator is the one that yields a header.
CsvRows find_header(std::string_view text, bool needs_names) {
  for (int row = 0; row < kMostTitleRows; ++row) {
    for (const char separator : {',', ';', '\t', '|', ' '}) {
      CsvRows rows(text, separator);
      for (int passed = 0; passed <= row; ++passed) rows.next();
      if (is_header(rows.cells(), separator, needs_names)) return rows;
    }
  }
  if (text.find_first_not_of(" \t\n") == std::string_view::npos) throw InputError("is empty; export it again");
  throw InputError(fmt::format("has no header: it starts with {}; begin it with 'patch,x,y' or 'patch,x,y,z'",
                               quote(text.substr(0, text.find('\n')))));
}

struct Columns {
  std::vector<std::string> titles;
  size_t name = 0;
  std::vector<size_t> coordinates;
};

/// A column with no title is a table's index, or empty. Titles x, y and z go in that order wherever they stand.
/// With `only_space`, columns beside those are passed over.
Columns columns_of(const CsvRows& header, bool only_space) {
  Columns columns{header.cells()};
  const auto& titles = columns.titles;
  columns.name = std::ranges::find_if(titles, is_name_column) - titles.begin();
  for (size_t i = 0; i < titles.size(); ++i) {
    if (titles[i].empty()) continue;
    if (std::ranges::count(titles, titles[i]) > 1)
      header.fail(fmt::format("two columns are called {}", quote(titles[i])));
    if (i != columns.name) columns.coordinates.push_back(i);
  }
  if (columns.coordinates.size() + 1 < kFewestColumns) header.fail("the header names fewer than two coordinates");
  const auto axis_of = [&](size_t column) {
    constexpr std::array<std::string_view, 3> kAxes{"x", "y", "z"};
    return std::ranges::find_if(kAxes, [&](auto axis) { return is_keyword(titles[column], axis); }) - kAxes.begin();
  };
  std::ranges::stable_sort(columns.coordinates, {}, axis_of);
  const auto is_other = [&](size_t column) { return axis_of(column) == 3; };
  if (only_space && !is_other(columns.coordinates[1])) std::erase_if(columns.coordinates, is_other);
  return columns;
}

double coordinate_in(const CsvRows& row, const Columns& columns, size_t column) {
  const std::string& cell = row.cells()[column];
  const std::optional<double> value = parse_number(cell);
  if (value && !(std::abs(*value) > kLargestCoordinate)) return *value;
  row.fail(fmt::format("{} in column {} is {}; correct it", cell.empty() ? "the empty cell" : quote(cell),
                       quote(columns.titles[column]), value && std::isfinite(*value) ? "too large" : "no number"));
}

void add_point(const CsvRows& row, const Columns& columns, Patch& patch) {
  const size_t before = patch.coordinates.size();
  bool missed = false;
  for (const size_t column : columns.coordinates)
    missed |= std::isnan(patch.coordinates.emplace_back(coordinate_in(row, columns, column)));
  if (!missed) return;
  patch.coordinates.resize(before);
  ++patch.missed;
}

std::string_view name_in(const CsvRows& row, const Columns& columns, std::string_view blank_name) {
  // Empty cells at the end of a row are not counted.
  const bool ends_blank = columns.name == row.cells().size() && columns.name + 1 >= columns.titles.size();
  if (ends_blank && !blank_name.empty()) return blank_name;
  if (row.cells().size() != columns.titles.size()) {
    const bool has_more = row.cells().size() > columns.titles.size();
    row.fail(fmt::format("expected {} cells as in the header, found {}; {}", columns.titles.size(), row.cells().size(),
                         has_more ? "quote cells that hold the separator" : "fill in the row"));
  }
  if (row.cells()[columns.name].empty() && !blank_name.empty()) return blank_name;
  if (row.cells()[columns.name].empty()) row.fail("the patch has no name; give one in every row");

  return row.cells()[columns.name];
}

}  // namespace

std::vector<Patch> read_patch_csv(std::string_view text, std::string_view blank_name) {
  CsvRows rows = find_header(text, blank_name.empty());
  const Columns columns = columns_of(rows, !blank_name.empty());
  std::vector<Patch> patches;
  std::unordered_map<std::string, size_t> index;
  size_t current = 0;
  while (rows.next()) {
    // The header comes again where files were joined.
    if (rows.cells() == columns.titles) continue;
    const std::string_view name = name_in(rows, columns, blank_name);
    if (patches.empty() || patches[current].name != name) {
      current = index.try_emplace(std::string(name), patches.size()).first->second;
      if (current == patches.size())
        patches.push_back({std::string(name), static_cast<int>(columns.coordinates.size())});
    }
    add_point(rows, columns, patches[current]);
  }
  if (patches.empty()) throw InputError("holds a header but no points; export it again");
  return patches;
}

}  // namespace trueup::io
