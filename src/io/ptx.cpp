#include "io/ptx.hpp"

#include <fmt/core.h>

#include "io/assembler.hpp"
#include "io/limits.hpp"
#include "io/point_table.hpp"
#include "io/scanner.hpp"
#include "io/text.hpp"

namespace trueup::io {
namespace {

/// The numbers on each line before a scan's points: its columns and rows, the scanner's place and axes, and a matrix.
constexpr std::array kHeader{1, 1, 3, 3, 3, 3, 4, 4, 4, 4};

int count_numbers(Scanner& scanner) {
  int count = 0;
  scanner.find_word();
  for (std::string_view word = scanner.word(); !word.empty(); word = scanner.word())
    count += parse_number(word) ? 1 : 1000;
  return count;
}

void add_scan(std::string_view text, Scanner& scanner, Cloud& cloud) {
  const auto size = [&] {
    scanner.find_word();
    return std::clamp<int64_t>(scanner.integer("a scan's count of columns or rows"), 0, kMostPoints);
  };
  const int64_t count = size() * size();
  const auto row = [&] {
    scanner.find_word();
    const Vec3 point = scanner.point();
    scanner.skip_comment();
    return point;
  };
  for (int line = 0; line < 4; ++line) row();
  const Transform pose{{row(), row(), row()}, row()};
  const size_t start = scanner.offset();
  for (int64_t i = 0; i < count; ++i, scanner.skip_comment())
    if (!scanner.find_word()) scanner.fail(fmt::format("ends after {} of a scan's {} points", i, count));
  // A point that was missed lies at the scanner, and may lack its colour.
  constexpr int kMostValues = 7;
  for (const Vec3& point : read_point_rows(text.substr(0, scanner.offset()), start, {.count = kMostValues}).points)
    if (const Vec3& placed = cloud.points.emplace_back(point == Vec3{} ? Vec3{NAN, NAN, NAN} : pose.point(point));
        !is_sound(placed) && !is_missed(placed))
      scanner.fail("a transform makes a coordinate too large");
}

}  // namespace

bool is_ptx(std::string_view text) {
  constexpr size_t kLongestHeader = 4096;
  Scanner scanner(text.substr(0, kLongestHeader));
  return std::ranges::all_of(kHeader, [&](int count) { return count_numbers(scanner) == count; });
}

Cloud read_ptx(std::string_view text) {
  Cloud cloud;
  for (Scanner scanner(text); scanner.find_word();) add_scan(text, scanner, cloud);
  return cloud;
}

}  // namespace trueup::io
