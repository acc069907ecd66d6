#include "io/obj.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "io/limits.hpp"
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
  for (auto word = scanner.word(); !word.empty(); word = scanner.word())
    name.append(name.empty() ? "" : " ").append(word);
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

/// The diffuse colours of a material library, by name. What is amiss in it costs only a colour.
void read_colours(const std::string& text, std::map<std::string, Colour>& colours) {
  std::string material;
  for (Scanner scanner(text); scanner.find_word(); scanner.skip_line()) {
    const std::string_view word = scanner.word();
    if (is_keyword(word, "newmtl")) material = read_name(scanner);
    if (!is_keyword(word, "kd")) continue;
    Colour colour{};
    for (double& share : colour) share = parse_number(scanner.word()).value_or(-1);
    if (std::ranges::all_of(colour, [](double share) { return share >= 0 && share <= 1; })) colours[material] = colour;
  }
}

/// Follows the statements that say whose the faces are.
class Owners {
 public:
  void read(std::string_view word, Scanner& scanner, Shape& shape) {
    const bool is_object = is_keyword(word, "o");
    if (is_keyword(word, "mtllib")) libraries_.insert(read_name(scanner));
    if (!is_object && !is_keyword(word, "usemtl") && !is_keyword(word, "g")) return;
    end_volume(shape);
    has_objects_ |= is_object;
    if (is_keyword(word, "usemtl")) {
      material_ = numbers_.try_emplace(read_name(scanner), static_cast<int>(numbers_.size()) + 1).first->second;
    } else if (is_object || !has_objects_) {
      name_ = read_name(scanner).substr(0, kLongestName);
    }
  }

  void finish(Shape& shape, const Companions& companions) {
    constexpr size_t kMostLibraries = 16;
    end_volume(shape);
    std::map<std::string, Colour> colours;
    for (const std::string& library : libraries_)
      if (const auto text = companions && libraries_.size() <= kMostLibraries ? companions(library) : std::nullopt)
        read_colours(decode_text(*text), colours);
    std::vector<std::optional<Colour>> by_number(numbers_.size() + 1);
    for (const auto& [name, number] : numbers_)
      if (colours.contains(name)) by_number[number] = colours.at(name);
    for (size_t i = 0; i < materials_.size(); ++i) {
      shape.volumes[i].style.colour = by_number[materials_[i]];
      if (!numbers_.empty()) shape.mesh.materials.resize(shape.volumes[i].end, materials_[i]);
    }
  }

 private:
  void end_volume(Shape& shape) {
    const int end = static_cast<int>(shape.mesh.triangles.size());
    if (end == (shape.volumes.empty() ? 0 : shape.volumes.back().end)) return;
    shape.volumes.push_back({end, {name_}});
    materials_.push_back(material_);
  }

  std::set<std::string> libraries_;
  std::map<std::string, int> numbers_;  ///< Of the materials.
  std::vector<int> materials_;          ///< By volume.
  std::string name_;
  int material_ = 0;
  bool has_objects_ = false;
};

}  // namespace

bool is_obj(std::string_view text) {
  // Searching for a letter is far quicker than reading each line of a large table.
  if (text.find('v') == std::string_view::npos && text.find('V') == std::string_view::npos) return false;
  for (Scanner scanner(text); scanner.find_word(); scanner.skip_line()) {
    if (is_keyword(scanner.word(), "v")) return true;
  }
  return false;
}

// Two passes, because a face may come before its vertices.
Shape read_obj(std::string_view text, const Companions& companions) {
  Shape shape{{read_vertices(text)}};
  int64_t vertices_so_far = 0;
  std::vector<int> corners;
  Owners owners;
  for (Scanner scanner(text); scanner.find_word(); scanner.skip_line()) {
    const std::string_view word = scanner.word();
    if (is_keyword(word, "v")) {
      ++vertices_so_far;
    } else if (is_keyword(word, "f") || is_keyword(word, "fo")) {
      read_corners(scanner, vertices_so_far, std::ssize(shape.mesh.vertices), corners);
      add_polygon(shape.mesh, corners);
    } else {
      owners.read(word, scanner, shape);
    }
  }
  owners.finish(shape, companions);
  return shape;
}

}  // namespace trueup::io
