#include "io/point_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "geometry/vector_tools.hpp"
#include "io/cells.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"
#include "run/parallel.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

constexpr int kMostTitleLines = 64;
/// Of the text that one thread reads at a time.
constexpr size_t kBlock = kMebibyte / 2;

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

/// As "1,234.5", "1.234,5" or "1'234.5".
bool is_grouped(std::string_view cell) {
  constexpr std::string_view kDigits = "0123456789";
  if (parse_number(cell)) return false;
  cell.remove_prefix(cell.starts_with('-') ? 1 : 0);
  const size_t mark = cell.find_first_not_of(kDigits);
  if (mark == 0 || mark > 3 || std::string_view(",.' ").find(cell[mark]) == std::string_view::npos) return false;
  const char separator = cell[mark];
  for (cell.remove_prefix(mark); cell.starts_with(separator); cell.remove_prefix(4))
    if (std::min(cell.size(), cell.find_first_not_of(kDigits, 1)) != 4) return false;
  return cell.empty() || (cell.size() > 1 && (cell[0] == '.' || cell[0] == ',') &&
                          cell.find_first_not_of(kDigits, 1) == std::string_view::npos);
}

/// One whose separator has made two cells of it; else empty.
std::string grouped_across(const Cells& cells) {
  for (size_t k = 1; k < cells.size(); ++k)
    if (std::string both = fmt::format("{},{}", cells[k - 1], cells[k]);
        is_grouped(both) && parse_integer(cells[k - 1]))
      return both;
  return {};
}

std::string grouped_fault(std::string_view cell) {
  return fmt::format("has {}, with a thousands separator", quote(cell));
}

/// A first row with such numbers would pass for a title.
void refuse_grouped(std::string_view line, size_t number) {
  Cells cells;
  for (const char separator : {';', '\t', ',', '\0'}) {
    split(line, separator, cells);
    const auto grouped = std::ranges::count_if(cells, is_grouped);
    if (grouped > 0 && grouped + count_of(numeric_columns(cells)) >= 3)
      throw InputError(
          fmt::format("line {}: {}; save it without", number, grouped_fault(*std::ranges::find_if(cells, is_grouped))));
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
    } else if (const std::string number =
                   columns.separator == ',' && count_of(cells) > columns.count ? grouped_across(cells) : "";
               !number.empty()) {
      fault = grouped_fault(number);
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
      if (!number)
        fault = is_grouped(cells[column]) ? grouped_fault(cells[column])
                                          : fmt::format("has {} where a number belongs", quote(cells[column]));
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
      throw InputError(fmt::format("line {}: {}; {}", 1 + std::ranges::count(text.substr(0, block.fault_at), '\n'),
                                   block.fault,
                                   block.fault.ends_with("separator") ? "save it without" : "export it again"));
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

std::optional<Shape> read_point_table(std::string_view text, std::string_view stated) {
  std::vector<std::string_view> above;
  for (size_t offset = 0, number = 1; offset < text.size() && count_of(above) < kMostTitleLines; ++number) {
    size_t start = offset;
    const std::string_view line = take_line(text, offset);
    if (!is_comment(line)) refuse_grouped(line, number);
    const auto separator = is_comment(line) ? std::nullopt : separator_of(line);
    if (!separator) {
      if (!trimmed(line).empty()) above.push_back(line);
      continue;
    }
    auto [columns, unit, doubt] = choose_columns(above, text.substr(start), *separator, stated);
    columns.has_counts = !above.empty() && parse_integer(trimmed(above.back()));
    if (columns.has_counts) start = above.back().data() - text.data();
    Shape shape = shape_of(read_point_rows(text, start, columns));
    shape.labelled_unit = unit;
    if (!doubt.empty()) shape.notes.push_back(std::move(doubt));
    return shape;
  }
  return std::nullopt;
}

}  // namespace trueup::io
