#include "io/amf.hpp"

#include <algorithm>
#include <numbers>

#include "geometry/rounding.hpp"
#include "io/assembler.hpp"
#include "io/slicer_settings.hpp"
#include "io/text.hpp"
#include "io/xml.hpp"

namespace trueup::io {
namespace {

using pugi::xml_node;

std::string metadata(xml_node node, std::string_view type) {
  return std::string(content(node.find_child([&](xml_node entry) {
    return local_name(entry.name()) == "metadata" && is_keyword(attribute(entry, "type"), type);
  })));
}

/// Nothing where a channel is a formula.
std::optional<Colour> colour_of(xml_node node) {
  Colour colour{};
  for (int k = 0; k < 3; ++k) {
    const auto value = parse_number(content(child(child(node, "color"), std::array{"r", "g", "b"}[k])));
    if (!value || !(*value >= 0 && *value <= 1)) return std::nullopt;
    colour[k] = *value;
  }
  return colour;
}

class AmfReader {
 public:
  explicit AmfReader(std::string bytes) : xml_(std::move(bytes)), root_(xml_.root("amf")) {}

  Shape read() {
    std::set<std::string_view> placed;
    for_each_child(root_, "material", [&](xml_node node) { colours_[attribute(node, "id")] = colour_of(node); });
    for_each_child(root_, "object", [&](xml_node node) { objects_[node] = read_object(node); });
    for (const xml_node node : root_.children()) {
      if (is_placeable(node)) by_id_.try_emplace(attribute(node, "id"), node);
      for_each_child(node, "instance", [&](xml_node instance) { placed.insert(attribute(instance, "objectid")); });
    }
    for (const xml_node node : root_.children())
      if (is_placeable(node) && (!placed.contains(attribute(node, "id")) || by_id_.at(attribute(node, "id")) != node))
        visit(node, Transform::scaling(xml_.unit_of(root_)), 1);
    Shape shape = assembler_.finish();
    shape.is_oriented = true;
    if (is_curved_) shape.notes.emplace_back("curved triangles were read as flat ones");
    return shape;
  }

 private:
  struct Run {
    int first = 0;
    Volume volume;
    std::string material;
  };
  struct Object {
    Mesh mesh;
    std::vector<Run> runs;
  };

  static bool is_placeable(xml_node node) {
    return local_name(node.name()) == "object" || local_name(node.name()) == "constellation";
  }

  Object read_object(xml_node node) {
    Object object;
    Mesh& mesh = object.mesh;
    const xml_node vertices = child(child(node, "mesh"), "vertices");
    is_curved_ |= !child(vertices, "edge").empty() || !child(child(vertices, "vertex"), "normal").empty();
    for_each_child(vertices, "vertex", [&](xml_node vertex) {
      const auto coordinate = [&](std::string_view name) {
        return xml_.number(vertex, name, content(child(child(vertex, "coordinates"), name)));
      };
      mesh.vertices.push_back({coordinate("x"), coordinate("y"), coordinate("z")});
    });
    mesh.rounding = estimate_rounding(mesh.vertices);
    const BodyStyle style{metadata(node, "name"), colour_of(node)};
    for_each_child(child(node, "mesh"), "volume", [&](xml_node volume) { read_volume(volume, style, object); });
    return object;
  }

  void read_volume(xml_node node, BodyStyle style, Object& object) {
    const std::string type = metadata(node, "slic3r.volume_type");
    const VolumeRole role =
        type.empty() && metadata(node, "slic3r.modifier") == "1" ? VolumeRole::none : role_called(type);
    if (role == VolumeRole::none || attribute(node, "type") == "support") return;
    Mesh& mesh = object.mesh;
    const int first = static_cast<int>(mesh.triangles.size());
    for_each_child(node, "triangle", [&](xml_node triangle) {
      const auto corner = [&](std::string_view name) {
        return xml_.vertex_index(triangle, content(child(triangle, name)), mesh.vertices.size());
      };
      mesh.triangles.push_back({corner("v1"), corner("v2"), corner("v3")});
    });
    if (std::string name = metadata(node, "name"); !name.empty()) style.name = std::move(name);
    if (!style.colour) style.colour = colours_[attribute(node, "materialid")];
    if (const auto own = colour_of(node)) style.colour = own;
    object.runs.push_back({first,
                           {static_cast<int>(mesh.triangles.size()), std::move(style), 0, role == VolumeRole::cuts},
                           std::string(attribute(node, "materialid"))});
  }

  /// It turns about x, then y, then z, and then moves.
  Transform transform_of(xml_node instance) const {
    const auto value = [&](const std::string& name) {
      return child(instance, name) ? xml_.number(instance, name, content(child(instance, name))) : 0;
    };
    Transform transform;
    for (int k = 0; k < 3; ++k) {
      const double half = value(std::string("r") + "xyz"[k]) * std::numbers::pi / 360;
      transform = Transform::turning(std::cos(half), std::sin(half) * Transform{}.axes[k]) * transform;
    }
    transform.origin = {value("deltax"), value("deltay"), value("deltaz")};
    return transform;
  }

  void visit(xml_node node, const Transform& to_world, size_t depth) {
    assembler_.enter(depth);
    if (const auto object = objects_.find(node); object != objects_.end()) {
      for (Run run : object->second.runs) {
        run.volume.object = count_;
        assembler_.add(object->second.mesh, to_world, run.material, std::move(run.volume), run.first);
      }
      ++count_;
    }
    for_each_child(node, "instance", [&](xml_node instance) {
      const auto target = by_id_.find(attribute(instance, "objectid"));
      if (target == by_id_.end()) xml_.fail(instance, "there is no object " + quote(attribute(instance, "objectid")));
      visit(target->second, to_world * transform_of(instance), depth + 1);
    });
  }

  Xml xml_;
  xml_node root_;
  std::map<std::string_view, std::optional<Colour>> colours_;  ///< By material.
  std::map<xml_node, Object> objects_;
  std::map<std::string_view, xml_node> by_id_;
  Assembler assembler_;
  int count_ = 0;
  bool is_curved_ = false;
};

}  // namespace

bool is_amf(std::string_view bytes) {
  constexpr size_t kPrologue = 2048;
  if (!looks_like_text(bytes)) return false;
  const std::string start = decode_text(std::string(bytes.substr(0, kPrologue)));
  return start.find("<amf") != std::string::npos && start[start.find_first_not_of(" \t\n")] == '<';
}

Shape read_amf(std::string bytes) { return AmfReader(std::move(bytes)).read(); }

}  // namespace trueup::io
