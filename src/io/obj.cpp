#include "io/obj.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "io/polygon.hpp"
#include "io/scanner.hpp"
#include "io/text.hpp"

namespace trueup::io {
namespace {

/// Writers add statements of their own, so any name passes. Anything else is a broken line.
bool is_statement(std::string_view word) {
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  return is_letter(word[0]) && std::ranges::all_of(word, [&](char c) { return is_letter(c) || c == '_' || c == '2'; });
}

/// Reads the corners of a face, each "v", "v/vt", "v//vn" or "v/vt/vn".
void read_corners(Scanner& scanner, int64_t vertices_so_far, int64_t vertices, std::vector<int>& corners) {
  corners.clear();
  for (auto word = scanner.word(); !word.empty(); word = scanner.word()) {
    const auto number = parse_integer(word.substr(0, word.find_first_of("/#")));
    if (!number) scanner.fail_expected("a vertex number", word);
    const int64_t index = *number < 0 ? vertices_so_far + *number : *number - 1;
    if (index < 0 || index >= vertices) {
      scanner.fail(fmt::format("a face uses vertex {}, but the vertices are numbered 1 to {}", *number,
                               *number < 0 ? vertices_so_far : vertices));
    }
    corners.push_back(static_cast<int>(index));
    if (word.find('#') != std::string_view::npos) scanner.skip_line();
  }
  if (corners.size() < 3) scanner.fail_expected("a face's third corner", {});
}

/// The rest of the line, since a name may hold spaces.
std::string read_name(Scanner& scanner) {
  std::string name;
  for (auto word = scanner.word(); !word.empty(); word = scanner.word()) name.append(word).push_back(' ');
  return name;
}

std::vector<Vec3> read_vertices(std::string_view text) {
  std::vector<Vec3> vertices;
  for (Scanner scanner(text); scanner.find_word(); scanner.skip_line()) {
    const std::string_view word = scanner.word();
    if (is_keyword(word, "v")) {
      vertices.push_back(scanner.point());
    } else if (is_keyword(word, "surf")) {
      scanner.fail("holds a free-form surface", "export it as polygons");
    } else if (!is_statement(word)) {
      scanner.fail_expected("a statement such as 'v' or 'f'", word);
    }
  }
  return vertices;
}

}  // namespace

bool is_obj(std::string_view text) {
  for (Scanner scanner(text); scanner.find_word(); scanner.skip_line()) {
    if (is_keyword(scanner.word(), "v")) return true;
  }
  return false;
}

// Two passes, because a face may come before its vertices.
Mesh read_obj(std::string_view text) {
  Mesh mesh;
  mesh.vertices = read_vertices(text);
  int64_t vertices_so_far = 0;
  std::vector<int> corners;
  std::map<std::string, int> materials;
  int material = 0;
  for (Scanner scanner(text); scanner.find_word(); scanner.skip_line()) {
    const std::string_view word = scanner.word();
    if (is_keyword(word, "v")) ++vertices_so_far;
    if (is_keyword(word, "usemtl")) {
      mesh.materials.resize(mesh.triangles.size(), material);
      material = materials.try_emplace(read_name(scanner), static_cast<int>(materials.size()) + 1).first->second;
    }
    if (!is_keyword(word, "f") && !is_keyword(word, "fo")) continue;
    read_corners(scanner, vertices_so_far, std::ssize(mesh.vertices), corners);
    add_polygon(mesh, corners);
  }
  if (!materials.empty()) mesh.materials.resize(mesh.triangles.size(), material);
  return mesh;
}

}  // namespace trueup::io
