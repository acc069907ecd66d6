#include "io/gltf.hpp"

#include <fmt/core.h>

#include <numeric>

#include "geometry/rounding.hpp"
#include "io/assembler.hpp"
#include "io/bytes.hpp"
#include "io/gltf_buffers.hpp"
#include "io/limits.hpp"
#include "io/shape.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

using nlohmann::json;

constexpr int kPoints = 0;
constexpr int kTriangles = 4;
constexpr int kStrip = 5;
constexpr int kFan = 6;

/// Extensions that hold the shape in another way.
constexpr std::array<std::string_view, 4> kShapingExtensions{"KHR_draco_mesh_compression", "EXT_meshopt_compression",
                                                             "KHR_meshopt_compression", "EXT_mesh_gpu_instancing"};

/// A GLB's JSON and its buffer.
std::array<std::string_view, 2> chunks_of(std::string_view bytes) {
  constexpr size_t kHeader = 12;
  constexpr size_t kChunkHeader = 8;
  if (bytes.size() < kHeader || load<uint32_t>(bytes, 8) > bytes.size())
    throw InputError("is a GLB file that is cut short; export it again");
  if (load<uint32_t>(bytes, 4) != 2) throw InputError("is not glTF of version 2; export it again");
  std::array<std::string_view, 2> chunks;
  bytes.remove_prefix(kHeader);
  for (std::string_view& chunk : chunks)
    if (bytes.size() >= kChunkHeader) {
      chunk = bytes.substr(kChunkHeader, load<uint32_t>(bytes, 0));
      bytes.remove_prefix(kChunkHeader + chunk.size());
    }
  return chunks;
}

/// An empty list where there is none. Nothing is copied, since that would follow any depth of nesting.
const json& member(const json& object, const char* name) {
  static const json kNothing = json::array();
  return object.contains(name) ? object.at(name) : kNothing;
}

std::string name_of(const json& object) {
  return member(object, "name").is_string() ? object.at("name").get<std::string>() : "";
}

Vec3 vector_at(const json& list, size_t first) {
  return {list.at(first).get<double>(), list.at(first + 1).get<double>(), list.at(first + 2).get<double>()};
}

Transform transform_of(const json& node) {
  if (const json& m = member(node, "matrix"); !m.empty())
    return {{vector_at(m, 0), vector_at(m, 4), vector_at(m, 8)}, vector_at(m, 12)};
  Transform transform;
  if (const json& q = member(node, "rotation"); !q.empty())
    transform = Transform::turning(q.at(3).get<double>(), vector_at(q, 0));
  for (size_t k = 0; k < 3 && node.contains("scale"); ++k)
    transform.axes[k] = node.at("scale").at(k).get<double>() * transform.axes[k];
  if (node.contains("translation")) transform.origin = vector_at(node.at("translation"), 0);
  return transform;
}

double to_srgb(double linear) {
  return std::clamp(linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055, 0.0, 1.0);
}

std::vector<std::array<int, 3>> triangles_of(const std::vector<int>& corners, int mode) {
  std::vector<std::array<int, 3>> triangles;
  for (size_t i = 2; i < corners.size(); i += mode == kTriangles ? 3 : 1) {
    triangles.push_back({corners[mode == kFan ? 0 : i - 2], corners[i - 1], corners[i]});
    if (mode == kStrip && i % 2 == 1) std::swap(triangles.back()[0], triangles.back()[1]);
  }
  return triangles;
}

class GltfReader {
 public:
  GltfReader(const json& document, std::string_view binary, const Companions& companions)
      : document_(document), buffers_(document, binary, companions) {}

  Shape read() {
    for (const json& name : member(document_, "extensionsRequired"))
      if (std::ranges::count(kShapingExtensions, name.get<std::string>()) > 0)
        throw InputError(fmt::format("needs the extension {}; export it without compression or instancing",
                                     name.get<std::string>()));
    for (const size_t node : roots()) visit(node, Transform::scaling(kMillimetresPerMetre), 1);
    return assembler_.finish();
  }

 private:
  std::vector<size_t> roots() const {
    if (const json& scenes = member(document_, "scenes"); !scenes.empty())
      return member(scenes.at(document_.value("scene", size_t{0})), "nodes").get<std::vector<size_t>>();
    std::set<size_t> children;
    for (const json& node : member(document_, "nodes"))
      children.merge(member(node, "children").get<std::set<size_t>>());
    std::vector<size_t> all(member(document_, "nodes").size());
    std::iota(all.begin(), all.end(), 0);
    std::erase_if(all, [&](size_t node) { return children.contains(node); });
    return all;
  }

  Mesh read_primitive(const json& primitive) {
    const int mode = primitive.value("mode", kTriangles);
    const json& attributes = primitive.at("attributes");
    Mesh mesh;
    if ((mode != kPoints && (mode < kTriangles || mode > kFan)) || !attributes.contains("POSITION")) return mesh;
    const std::vector<double> numbers = buffers_.numbers_of(attributes.at("POSITION").get<size_t>(), 3);
    for (size_t i = 0; i < numbers.size(); i += 3)
      if (!is_sound(mesh.vertices.emplace_back(Vec3{numbers[i], numbers[i + 1], numbers[i + 2]})))
        throw InputError("has a coordinate that is not finite or too large; export it again");
    if (mode == kPoints) return mesh;
    std::vector<int> corners(primitive.contains("indices") ? 0 : mesh.vertices.size());
    std::iota(corners.begin(), corners.end(), 0);
    for (const double index : primitive.contains("indices")
                                  ? buffers_.numbers_of(primitive.at("indices").get<size_t>(), 1)
                                  : std::vector<double>{}) {
      if (!(index >= 0 && index < static_cast<double>(mesh.vertices.size())))
        throw InputError(
            fmt::format("a triangle uses vertex {}, but there are {}; export it again", index, mesh.vertices.size()));
      corners.push_back(static_cast<int>(index));
    }
    mesh.triangles = triangles_of(corners, mode);
    mesh.rounding = estimate_rounding(mesh.vertices);
    return mesh;
  }

  /// A texture has no one colour.
  std::optional<Colour> colour_of(const json& primitive) const {
    if (!primitive.contains("material")) return std::nullopt;
    const json& surface =
        member(document_.at("materials").at(primitive.at("material").get<size_t>()), "pbrMetallicRoughness");
    if (!surface.contains("baseColorFactor") || surface.contains("baseColorTexture")) return std::nullopt;
    const Vec3 linear = vector_at(surface.at("baseColorFactor"), 0);
    return Colour{to_srgb(linear.x), to_srgb(linear.y), to_srgb(linear.z)};
  }

  void visit(size_t index, const Transform& outer, size_t depth) {
    assembler_.enter(depth);
    const json& node = document_.at("nodes").at(index);
    const Transform to_world = outer * transform_of(node);
    const json& mesh =
        node.contains("mesh") ? document_.at("meshes").at(node.at("mesh").get<size_t>()) : member(node, "mesh");
    for (const json& primitive : member(mesh, "primitives")) {
      assembler_.enter(depth);
      if (!meshes_.contains(&primitive)) meshes_[&primitive] = read_primitive(primitive);
      const Mesh& own = meshes_[&primitive];
      assembler_.add(own, to_world, std::to_string(primitive.value("material", -1)),
                     {static_cast<int>(own.triangles.size()),
                      {name_of(node).empty() ? name_of(mesh) : name_of(node), colour_of(primitive)}});
    }
    for (const json& child : member(node, "children")) visit(child.get<size_t>(), to_world, depth + 1);
  }

  const json& document_;
  GltfBuffers buffers_;
  std::map<const json*, Mesh> meshes_;
  Assembler assembler_;
};

}  // namespace

bool is_gltf(std::string_view bytes) {
  const size_t first = bytes.find_first_not_of(" \t\r\n\xEF\xBB\xBF");
  return bytes.starts_with("glTF") ||
         (first != std::string_view::npos && bytes[first] == '{' &&
          (bytes.find("\"asset\"") != std::string_view::npos || bytes.find("\"accessors\"") != std::string_view::npos));
}

Shape read_gltf(std::string_view bytes, const Companions& companions) try {
  const auto [text, binary] = bytes.starts_with("glTF") ? chunks_of(bytes) : std::array{bytes, std::string_view{}};
  const json document = json::parse(text.substr(0, text.find('\0')));
  return GltfReader(document, binary, companions).read();
} catch (const json::parse_error& error) {
  throw InputError(fmt::format("its JSON is broken or cut short at byte {}; export it again", error.byte));
} catch (const json::exception& error) {
  const std::string_view cause = error.what();
  throw InputError(fmt::format("is no valid glTF: {}; export it again", quote(cause.substr(cause.find(' ') + 1))));
}

}  // namespace trueup::io
