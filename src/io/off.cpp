#include "io/off.hpp"

#include <fmt/core.h>

#include <vector>

#include "io/polygon.hpp"
#include "io/scanner.hpp"
#include "io/text.hpp"

namespace trueup::io {
namespace {

/// The first word: [ST][C][N][4][n]OFF. Some writers leave out the line break before the counts.
struct Keyword {
  std::string_view rest;
  bool found = false;
  bool other_dimension = false;
};

Keyword split_keyword(std::string_view word) {
  const size_t start = word.find_first_not_of("STCN4stcn");
  if (start == std::string_view::npos || !is_keyword(word.substr(start, 3), "off")) return {};
  const std::string_view rest = word.substr(start + 3);
  const bool other_dimension = word.find('4') < start || word.find("nOFF") != std::string_view::npos;
  return {rest, rest.empty() || parse_integer(rest), other_dimension};
}

int64_t read_count(const Scanner& scanner, std::string_view word, std::string_view items) {
  constexpr size_t kShortestLine = 6;  // "0 0 0\n"
  const auto count = parse_integer(word);
  if (!count || *count < 0) scanner.fail_expected(fmt::format("the number of {}", items), word);
  if (static_cast<size_t>(*count) > scanner.remaining() / kShortestLine) {
    scanner.fail(fmt::format("the file is too short for its {} {}", *count, items));
  }
  return *count;
}

void start_item(Scanner& scanner, std::string_view item, int64_t index, int64_t count) {
  scanner.skip_line();
  if (!scanner.find_word()) scanner.fail(fmt::format("the file ends before {} {} of {}", item, index + 1, count));
}

void read_corners(Scanner& scanner, int64_t vertices, std::vector<int>& corners) {
  corners.clear();
  const int64_t count = scanner.integer("a face's number of corners");
  if (count < 1) scanner.fail(fmt::format("a face has {} corners", count));
  while (std::ssize(corners) < count) {
    const int64_t index = scanner.integer("a vertex number");
    if (index < 0 || index >= vertices) {
      scanner.fail(fmt::format("a face uses vertex {}, but the vertices are numbered 0 to {}", index, vertices - 1));
    }
    corners.push_back(static_cast<int>(index));
  }
}

}  // namespace

bool is_off(std::string_view text) { return split_keyword(Scanner(text).any_word()).found; }

Mesh read_off(std::string_view text) {
  Scanner scanner(text);
  const Keyword keyword = split_keyword(scanner.any_word());
  const std::string_view first = keyword.rest.empty() ? scanner.any_word() : keyword.rest;
  if (keyword.other_dimension || is_keyword(first, "binary")) {
    scanner.fail("binary OFF, 4OFF and nOFF are not read", "export it as plain OFF");
  }
  const int64_t vertices = read_count(scanner, first, "vertices");
  const int64_t faces = read_count(scanner, scanner.word(), "faces");

  Mesh mesh;
  for (int64_t i = 0; i < vertices; ++i) {
    start_item(scanner, "vertex", i, vertices);
    mesh.vertices.push_back(scanner.point());
  }
  std::vector<int> corners;
  for (int64_t i = 0; i < faces; ++i) {
    start_item(scanner, "face", i, faces);
    read_corners(scanner, vertices, corners);
    if (corners.size() >= 3) add_polygon(mesh, corners);  // Fewer make a point or a line.
  }
  scanner.skip_line();
  if (scanner.find_word()) scanner.fail(fmt::format("more follows the {} faces that the header counts", faces));
  return mesh;
}

}  // namespace trueup::io
