#include "io/three_mf_model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <pugixml.hpp>

#include "geometry/rounding.hpp"
#include "io/limits.hpp"
#include "io/scanner.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io::three_mf {
namespace {

using pugi::xml_node;

constexpr std::array<std::pair<std::string_view, double>, 6> kMillimetresPerUnit{
    {{"micron", 1e-3}, {"millimeter", 1}, {"centimeter", 10}, {"inch", 25.4}, {"foot", 304.8}, {"meter", 1000}}};

/// Extensions that change the shape, by a word of their namespace. Ignoring one would give a wrong part.
constexpr std::array<std::string_view, 5> kShapingExtensions{"beamlattice", "boolean", "displacement", "volumetric",
                                                             "securecontent"};

/// A writer may choose any prefix for a namespace.
std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

template <class Visit>
void for_each_child(xml_node parent, std::string_view name, const Visit& visit) {
  for (const xml_node node : parent.children()) {
    if (local_name(node.name()) == name) visit(node);
  }
}

xml_node child(xml_node parent, std::string_view name) {
  return parent.find_child([&](xml_node node) { return local_name(node.name()) == name; });
}

/// The value without the blanks around it; empty if it is missing.
std::string_view attribute(xml_node node, std::string_view name) {
  std::string_view value = node.find_attribute([&](auto a) { return local_name(a.name()) == name; }).value();
  value.remove_prefix(std::min(value.size(), value.find_first_not_of(' ')));
  return value.substr(0, value.find_last_not_of(' ') + 1);
}

class ModelReader {
 public:
  ModelReader(std::string xml, std::string path) : text_(decode_text(std::move(xml))), path_(std::move(path)) {}

  Model read() {
    // Parsing in place overwrites some line ends.
    for (size_t at = text_.find('\n'); at != std::string::npos; at = text_.find('\n', at + 1)) line_ends_.push_back(at);
    pugi::xml_document document;
    const auto result =
        document.load_buffer_inplace(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!result) fail_at(result.offset, fmt::format("the XML is broken ({})", result.description()));
    const xml_node root = child(document, "model");
    if (!root) fail_at(0, "there is no <model>");
    check_extensions(root);

    Model model;
    model.millimetres_per_unit = read_unit(root);
    for_each_child(child(root, "resources"), "object", [&](xml_node node) {
      const std::string_view id = attribute(node, "id");
      if (!model.objects.emplace(id, read_object(node)).second) fail(node, "two objects have the id " + quote(id));
    });
    for_each_child(child(root, "build"), "item", [&](xml_node node) { model.build.push_back(read_placement(node)); });
    return model;
  }

 private:
  [[noreturn]] void fail_at(size_t offset, std::string_view cause, std::string_view cure = "export it again") const {
    const auto line = 1 + (std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin());
    throw InputError(fmt::format("{}, line {}: {}; {}", quote(path_), line, cause, cure));
  }

  [[noreturn]] void fail(xml_node node, std::string_view cause) const { fail_at(node.offset_debug(), cause); }

  void check_extensions(xml_node root) const {
    Scanner prefixes(attribute(root, "requiredextensions"));
    for (auto prefix = prefixes.word(); !prefix.empty(); prefix = prefixes.word()) {
      const std::string_view uri = root.attribute(fmt::format("xmlns:{}", prefix).c_str()).value();
      for (const std::string_view name : kShapingExtensions) {
        if (uri.find(name) == std::string_view::npos) continue;
        fail_at(root.offset_debug(), fmt::format("it needs the {} extension", name), "export it as a plain mesh");
      }
    }
  }

  double read_unit(xml_node root) const {
    const std::string_view unit = attribute(root, "unit");
    if (unit.empty()) return 1;
    for (const auto& [name, millimetres] : kMillimetresPerUnit) {
      if (is_keyword(unit, name)) return millimetres;
    }
    fail(root, fmt::format("the unit {} is unknown", quote(unit)));
  }

  double number(xml_node node, std::string_view name, std::string_view word) const {
    const auto value = parse_number(word);
    if (value && std::abs(*value) <= kLargestCoordinate) return *value;
    fail(node, fmt::format("expected a finite number for '{}', found {}", name, quote(word)));
  }

  int corner(xml_node node, std::string_view name, int64_t vertices) const {
    const std::string_view word = attribute(node, name);
    const auto index = parse_integer(word);
    if (index && *index >= 0 && *index < vertices) return static_cast<int>(*index);
    fail(node,
         fmt::format("a triangle uses vertex {}, but the vertices are numbered 0 to {}", quote(word), vertices - 1));
  }

  Mesh read_triangles(xml_node mesh_node) const {
    Mesh mesh;
    for_each_child(child(mesh_node, "vertices"), "vertex", [&](xml_node node) {
      const auto coordinate = [&](std::string_view name) { return number(node, name, attribute(node, name)); };
      mesh.vertices.push_back({coordinate("x"), coordinate("y"), coordinate("z")});
    });
    const int64_t count = std::ssize(mesh.vertices);
    for_each_child(child(mesh_node, "triangles"), "triangle", [&](xml_node node) {
      mesh.triangles.push_back({corner(node, "v1", count), corner(node, "v2", count), corner(node, "v3", count)});
    });
    mesh.rounding = estimate_rounding(mesh.vertices);
    return mesh;
  }

  Transform read_transform(xml_node node) const {
    const std::string_view text = attribute(node, "transform");
    if (text.empty()) return {};
    Scanner words(text);
    const auto entry = [&] { return number(node, "transform", words.any_word()); };
    const auto row = [&] { return Vec3{entry(), entry(), entry()}; };
    const Transform transform{{row(), row(), row()}, row()};
    if (words.find_word()) fail(node, "a transform has more than 12 numbers");
    return transform;
  }

  Placement read_placement(xml_node node) const {
    const std::string_view path = attribute(node, "path");
    return {path.empty() ? path_ : std::string(path), std::string(attribute(node, "objectid")), read_transform(node)};
  }

  Object read_object(xml_node node) const {
    const std::string_view type = attribute(node, "type");
    if (type == "support" || type == "solidsupport" || type == "other") return {};
    Object object{read_triangles(child(node, "mesh")), {}, {}};
    const xml_node first = child(child(child(node, "mesh"), "triangles"), "triangle");
    const auto own_or = [&](std::string_view own, std::string_view whole) {
      return attribute(first, own).empty() ? attribute(node, whole) : attribute(first, own);
    };
    if (!own_or("pid", "pid").empty())
      object.material = fmt::format("{} {} {}", path_, own_or("pid", "pid"), own_or("p1", "pindex"));
    for_each_child(child(node, "components"), "component",
                   [&](xml_node component) { object.components.push_back(read_placement(component)); });
    return object;
  }

  std::string text_;
  std::string path_;
  std::vector<size_t> line_ends_;
};

}  // namespace

std::string find_root_model(std::string relationships) {
  pugi::xml_document document;
  document.load_buffer_inplace(relationships.data(), relationships.size());
  const xml_node found = child(document, "Relationships").find_child([](xml_node node) {
    return attribute(node, "Type").ends_with("/3dmodel");
  });
  return std::string(attribute(found, "Target"));
}

Model read_model(std::string xml, const std::string& path) { return ModelReader(std::move(xml), path).read(); }

}  // namespace trueup::io::three_mf
