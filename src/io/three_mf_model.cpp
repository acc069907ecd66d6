#include "io/three_mf_model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <filesystem>

#include "geometry/rounding.hpp"
#include "io/scanner.hpp"
#include "io/text.hpp"
#include "io/xml.hpp"

namespace trueup::io::three_mf {
namespace {

using pugi::xml_node;

/// Extensions that change the shape, by a word of their namespace. Ignoring one would give a wrong part.
constexpr std::array<std::string_view, 5> kShapingExtensions{"beamlattice", "boolean", "displacement", "volumetric",
                                                             "securecontent"};

/// From the package's root. A relative target starts in the folder of the part that names it.
std::string resolved(std::string_view target, const std::filesystem::path& from) {
  std::string path(target);
  std::ranges::replace(path, '\\', '/');
  return (from.parent_path() / path).lexically_normal().string();
}

/// "#RRGGBB", with an alpha or without.
std::optional<Colour> parse_colour(std::string_view text) {
  unsigned rgb = 0;
  if (text.size() < 7 || text[0] != '#' ||
      std::from_chars(text.data() + 1, text.data() + 7, rgb, 16).ptr != text.data() + 7)
    return std::nullopt;
  return Colour{(rgb >> 16U) / 255.0, (rgb >> 8U & 0xFFU) / 255.0, (rgb & 0xFFU) / 255.0};
}

class ModelReader {
 public:
  ModelReader(std::string xml, const std::string& path) : xml_(std::move(xml), path), path_(path) {}

  Model read() {
    const xml_node root = xml_.root("model");
    check_extensions(root);
    Model model{xml_.unit_of(root)};
    for (const xml_node group : child(root, "resources").children())
      for (const xml_node entry : group.children())
        if (const std::string_view name = local_name(entry.name()); name == "base" || name == "color")
          colours_[attribute(group, "id")].push_back(
              parse_colour(attribute(entry, name == "base" ? "displaycolor" : "color")));
    for_each_child(child(root, "resources"), "object", [&](xml_node node) {
      const std::string_view id = attribute(node, "id");
      if (!model.objects.emplace(id, read_object(node)).second) xml_.fail(node, "two objects have the id " + quote(id));
    });
    for_each_child(child(root, "build"), "item", [&](xml_node node) { model.build.push_back(read_placement(node)); });
    return model;
  }

 private:
  void check_extensions(xml_node root) const {
    Scanner prefixes(attribute(root, "requiredextensions"));
    for (auto prefix = prefixes.word(); !prefix.empty(); prefix = prefixes.word()) {
      const std::string_view uri = root.attribute(fmt::format("xmlns:{}", prefix).c_str()).value();
      for (const std::string_view name : kShapingExtensions)
        if (uri.find(name) != std::string_view::npos)
          xml_.fail(root, fmt::format("it needs the {} extension", name), "export it as a plain mesh");
    }
  }

  Mesh read_triangles(xml_node mesh_node) const {
    Mesh mesh;
    for_each_child(child(mesh_node, "vertices"), "vertex", [&](xml_node node) {
      const auto coordinate = [&](std::string_view name) { return xml_.number(node, name, attribute(node, name)); };
      mesh.vertices.push_back({coordinate("x"), coordinate("y"), coordinate("z")});
    });
    for_each_child(child(mesh_node, "triangles"), "triangle", [&](xml_node node) {
      const auto corner = [&](std::string_view name) {
        return xml_.vertex_index(node, attribute(node, name), mesh.vertices.size());
      };
      mesh.triangles.push_back({corner("v1"), corner("v2"), corner("v3")});
    });
    mesh.rounding = estimate_rounding(mesh.vertices);
    return mesh;
  }

  Transform read_transform(xml_node node) const {
    const std::string_view text = attribute(node, "transform");
    if (text.empty()) return {};
    Scanner words(text);
    const auto entry = [&] { return xml_.number(node, "transform", words.any_word()); };
    const auto row = [&] { return Vec3{entry(), entry(), entry()}; };
    const Transform transform{{row(), row(), row()}, row()};
    if (words.find_word()) xml_.fail(node, "a transform has more than 12 numbers");
    return transform;
  }

  Placement read_placement(xml_node node) const {
    const std::string_view path = attribute(node, "path");
    return {path.empty() ? path_ : resolved(path, path.starts_with('.') ? path_ : "/"),
            std::string(attribute(node, "objectid")), read_transform(node)};
  }

  std::optional<Colour> colour_of(std::string_view group, std::string_view word) const {
    const auto found = colours_.find(group);
    const int64_t index = parse_integer(word).value_or(0);
    return found != colours_.end() && index >= 0 && index < std::ssize(found->second) ? found->second[index]
                                                                                      : std::nullopt;
  }

  Object read_object(xml_node node) const {
    const std::string_view type = attribute(node, "type");
    if (type == "support" || type == "solidsupport") return {.is_model = false};
    Object object{.mesh = read_triangles(child(node, "mesh")),
                  .style = {std::string(attribute(node, "name"))},
                  .is_model = type != "other"};
    const xml_node first = child(child(child(node, "mesh"), "triangles"), "triangle");
    const auto own_or = [&](std::string_view own, std::string_view whole) {
      return attribute(first, own).empty() ? attribute(node, whole) : attribute(first, own);
    };
    if (!own_or("pid", "pid").empty())
      object.material = fmt::format("{} {} {}", path_, own_or("pid", "pid"), own_or("p1", "pindex"));
    object.style.colour = colour_of(own_or("pid", "pid"), own_or("p1", "pindex"));
    for_each_child(child(node, "components"), "component",
                   [&](xml_node component) { object.components.push_back(read_placement(component)); });
    return object;
  }

  Xml xml_;
  std::string path_;
  std::map<std::string_view, std::vector<std::optional<Colour>>> colours_;  ///< By the id of their group.
};

}  // namespace

std::string find_root_model(std::string relationships) {
  pugi::xml_document document;
  document.load_buffer_inplace(relationships.data(), relationships.size());
  const xml_node found = child(document, "Relationships").find_child([](xml_node node) {
    return attribute(node, "Type").ends_with("/3dmodel");
  });
  return attribute(found, "Target").empty() ? "" : resolved(attribute(found, "Target"), "/");
}

Model read_model(std::string xml, const std::string& path) { return ModelReader(std::move(xml), path).read(); }

}  // namespace trueup::io::three_mf
