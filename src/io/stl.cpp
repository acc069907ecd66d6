#include "io/stl.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstdint>

#include "io/bytes.hpp"
#include "io/limits.hpp"
#include "io/polygon.hpp"
#include "io/scanner.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

constexpr size_t kCountOffset = 80;
constexpr size_t kHeaderSize = 84;
constexpr size_t kRecordSize = 50;
constexpr size_t kPointSize = 12;

Vec3 load_corner(std::string_view bytes, size_t triangle, size_t corner) {
  const size_t offset = kHeaderSize + triangle * kRecordSize + (corner + 1) * kPointSize;
  return {load<float>(bytes, offset), load<float>(bytes, offset + 4), load<float>(bytes, offset + 8)};
}

/// Whether triangles follow the counted ones, and no other data: most have sides that are not so short or so long
/// as random bytes would make them.
bool goes_on(std::string_view bytes, size_t stated, size_t held) {
  constexpr double kRange = 1e6;
  const double scale = norm(load_corner(bytes, 0, 0)) + norm(load_corner(bytes, 0, 1)) + norm(load_corner(bytes, 0, 2));
  size_t plausible = 0;
  for (size_t t = stated; t < held; ++t) {
    const auto is_side = [&](size_t k) {
      const double length = norm(load_corner(bytes, t, k) - load_corner(bytes, t, (k + 1) % 3));
      return length > scale / kRange && length < scale * kRange;
    };
    plausible += static_cast<size_t>(is_side(0) && is_side(1) && is_side(2));
  }
  return 2 * plausible > held - stated;
}

/// Some writers never go back to fill in the count, and others pad the file.
size_t count_triangles(std::string_view bytes) {
  const size_t stated = bytes.size() < kHeaderSize ? kMostTriangles + 1 : load<uint32_t>(bytes, kCountOffset);
  const bool whole_records = bytes.size() > kHeaderSize && (bytes.size() - kHeaderSize) % kRecordSize == 0;
  if (stated > kMostTriangles && !whole_records) {
    throw InputError("is no STL, OBJ, PLY, OFF or 3MF file, or its header is damaged; export it again as one of these");
  }
  const size_t held = (bytes.size() - kHeaderSize) / kRecordSize;
  if (stated > held) {
    throw InputError(fmt::format("ends {} triangle {} of {}; export it again", whole_records ? "before" : "inside",
                                 held + 1, stated));
  }
  const std::string_view rest = bytes.substr(kHeaderSize + stated * kRecordSize);
  if (stated == held || rest.find_first_not_of(rest[0]) == std::string_view::npos || looks_like_text(rest)) {
    return stated;
  }
  if (stated > 0 && !goes_on(bytes, stated, held)) return stated;
  if (whole_records) return held;
  throw InputError(fmt::format("ends inside triangle {}; export it again", held + 1));
}

/// Skips one word, and fails unless it is `keyword`.
void expect(Scanner& scanner, std::string_view keyword) {
  const std::string_view word = scanner.any_word();
  if (!is_keyword(word, keyword)) scanner.fail_expected(quote(keyword), word);
}

/// Takes "endloop" and "end loop" alike.
bool is_end_of(Scanner& scanner, std::string_view word, std::string_view block) {
  if (!is_keyword(word.substr(0, 3), "end")) return false;
  return is_keyword(word.size() == 3 ? scanner.word() : word.substr(3), block);
}

void read_facet(Scanner& scanner, Mesh& mesh, std::vector<int>& corners) {
  constexpr int kWordsOfNormal = 4;  // They may be missing, or hold anything, such as 1.#QNAN.
  std::string_view word = scanner.any_word();
  for (int i = 0; i < kWordsOfNormal && !is_keyword(word, "outer"); ++i) word = scanner.any_word();
  if (!is_keyword(word, "outer")) scanner.fail_expected("'outer loop'", word);
  expect(scanner, "loop");
  corners.clear();
  while (is_keyword(word = scanner.any_word(), "vertex")) {
    corners.push_back(static_cast<int>(mesh.vertices.size()));
    scanner.find_word();
    mesh.vertices.push_back(scanner.point());
  }
  if (corners.size() < 3) scanner.fail_expected("'vertex'", word);
  if (!is_end_of(scanner, word, "loop")) scanner.fail_expected("'endloop'", word);
  if (word = scanner.any_word(); !is_end_of(scanner, word, "facet")) scanner.fail_expected("'endfacet'", word);
  add_polygon(mesh, corners);
}

/// Skips a solid's name, which ends with its line, or with the next statement in a file that is all one line.
void skip_name(Scanner& scanner) {
  for (Scanner ahead = scanner;; scanner = ahead) {
    const std::string_view word = ahead.word();
    if (word.empty()) return;
    if (is_keyword(word, "facet") && is_keyword(Scanner(ahead).word(), "normal")) return;
  }
}

}  // namespace

bool has_binary_stl_size(std::string_view bytes) {
  return bytes.size() >= kHeaderSize && bytes.size() == kHeaderSize + kRecordSize * load<uint32_t>(bytes, kCountOffset);
}

Mesh read_binary_stl(std::string_view bytes) {
  const size_t count = count_triangles(bytes);
  Mesh mesh;
  mesh.vertices.reserve(3 * count);
  mesh.triangles.reserve(count);
  for (size_t t = 0; t < count; ++t) {
    for (size_t corner = 0; corner < 3; ++corner) {
      if (is_sound(mesh.vertices.emplace_back(load_corner(bytes, t, corner)))) continue;
      throw InputError(fmt::format(
          "triangle {} of {} has a coordinate that is not finite or too large; export it again", t + 1, count));
    }
    const int first = static_cast<int>(3 * t);
    mesh.triangles.push_back({first, first + 1, first + 2});
  }
  return mesh;
}

Mesh read_text_stl(std::string_view text) {
  Scanner scanner(text);
  Mesh mesh;
  std::vector<int> corners;
  bool ended = false;
  for (auto word = scanner.any_word(); !word.empty(); word = scanner.any_word()) {
    ended = false;
    if (is_keyword(word, "facet")) {
      read_facet(scanner, mesh, corners);
      continue;
    }
    ended = is_end_of(scanner, word, "solid");
    if (!ended && !is_keyword(word.substr(0, 5), "solid") && !is_keyword(word, "color")) {
      scanner.fail_expected("'facet' or 'endsolid'", word);
    }
    skip_name(scanner);
  }
  // Without its last line, a file cannot be told from one that was cut between two facets.
  if (!ended) scanner.fail(fmt::format("the file ends after triangle {}, without 'endsolid'", mesh.triangles.size()));
  return mesh;
}

}  // namespace trueup::io
