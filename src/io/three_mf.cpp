#include "io/three_mf.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/slicer_settings.hpp"
#include "io/text.hpp"
#include "io/three_mf_model.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

using three_mf::Model;
using three_mf::Object;
using three_mf::Placement;

/// The models of an archive, each read when first needed.
class Package {
 public:
  explicit Package(Archive& archive) : archive_(archive) {}

  const Model& root() {
    constexpr std::string_view kRelationships = "_rels/.rels";
    std::string path;
    if (archive_.contains(kRelationships)) path = three_mf::find_root_model(archive_.unpack(kRelationships));
    if (!path.empty()) return model(path);
    path = "/3D/3dmodel.model";
    if (!archive_.contains(path))
      throw InputError("is a ZIP archive without a 3MF model; unpack it and name a mesh in it");
    return model(path);
  }

  const Model& model(const std::string& path) {
    if (!models_.contains(path)) models_.emplace(path, three_mf::read_model(archive_.unpack(path), path));
    return models_.at(path);
  }

  const Object& object(const Placement& placement) {
    const auto& objects = model(placement.path).objects;
    if (const auto found = objects.find(placement.id); found != objects.end()) return found->second;
    throw InputError(fmt::format("{} lacks object {}; export it again", quote(placement.path), quote(placement.id)));
  }

 private:
  Archive& archive_;
  std::map<std::string, Model> models_;
};

std::map<std::string, SlicerObject> settings_in(Archive& archive) {
  for (const char* path : {"/Metadata/Slic3r_PE_model.config", "/Metadata/model_settings.config"})
    if (archive.contains(path)) return read_slicer_settings(archive.unpack(path), path);
  return {};
}

/// Walks the tree of components.
class PlateReader {
 public:
  explicit PlateReader(Archive& archive) : package_(archive), root_(package_.root()), settings_(settings_in(archive)) {}

  Shape read() {
    if (root_.build.empty()) throw InputError("has nothing on its build plate; place the part and export it again");
    for (const Placement& item : root_.build) {
      visit(item, {Transform::scaling(root_.millimetres_per_unit), root_.millimetres_per_unit});
      ++item_;
    }
    Shape shape = assembler_.finish();
    shape.is_oriented = true;
    if (left_out_ > 0) shape.notes.push_back(fmt::format("modifiers and supports left out: {}", left_out_));
    return shape;
  }

 private:
  /// What an object takes from the one that holds it.
  struct Context {
    Transform to_world;  ///< From `unit`, which is that of the holder's model.
    double unit = 1;
    std::string_view name;
    VolumeRole role = VolumeRole::adds;
    bool is_named = false;  ///< By the slicer, whose names come before the objects' own.
  };

  void visit(const Placement& placement, Context context) {
    const Object& object = package_.object(placement);
    if (std::ranges::count(holders_, &object) > 0)
      throw InputError(fmt::format("object {} is a component of itself; export it again", quote(placement.id)));
    assembler_.enter(holders_.size() + 1);
    if (context.role == VolumeRole::none || (!object.is_model && context.role != VolumeRole::cuts)) {
      ++left_out_;
      return;
    }
    const Model& model = package_.model(placement.path);
    context.to_world =
        context.to_world * placement.transform * Transform::scaling(model.millimetres_per_unit / context.unit);
    context.unit = model.millimetres_per_unit;
    const auto known = settings_.find(placement.id);
    const SlicerObject& settings = &model == &root_ && known != settings_.end() ? known->second : no_settings_;
    if (!object.style.name.empty() && !context.is_named) context.name = object.style.name;
    if (!settings.name.empty()) context.name = settings.name;
    add_mesh(object, settings, context);
    holders_.push_back(&object);
    for (size_t i = 0; i < object.components.size(); ++i)
      visit(object.components[i], context_of(object, i, settings, context));
    holders_.pop_back();
  }

  /// Two components may be one object, so their order counts before their ids.
  static Context context_of(const Object& object, size_t index, const SlicerObject& settings, Context context) {
    const std::vector<SlicerObject::Volume>& parts = settings.components;
    const std::string& id = object.components[index].id;
    const auto part = index < parts.size() && parts[index].id == id
                          ? parts.begin() + static_cast<std::ptrdiff_t>(index)
                          : std::ranges::find(parts, id, &SlicerObject::Volume::id);
    if (part == parts.end()) return context;
    context.role = part->role;
    context.is_named = !settings.name.empty() || !part->name.empty();
    if (!part->name.empty() && (settings.name.empty() || count_adding(parts) > 1)) context.name = part->name;
    return context;
  }

  static std::ptrdiff_t count_adding(const std::vector<SlicerObject::Volume>& volumes) {
    return std::ranges::count(volumes, VolumeRole::adds, &SlicerObject::Volume::role);
  }

  void add_mesh(const Object& object, const SlicerObject& settings, const Context& context) {
    const auto add = [&](std::int64_t first, std::int64_t end, std::string_view name, VolumeRole role) {
      assembler_.add(object.mesh, context.to_world, object.material,
                     {static_cast<int>(end), {std::string(name), object.style.colour}, item_, role == VolumeRole::cuts},
                     static_cast<int>(first));
    };
    const std::int64_t count = std::ssize(object.mesh.triangles);
    if (settings.runs.empty()) return add(0, count, context.name, context.role);
    const bool has_several = count_adding(settings.runs) > 1;
    std::int64_t done = 0;
    for (const SlicerObject::Volume& run : settings.runs) {
      if (run.first < done || run.last < run.first || run.last >= count)
        throw InputError("its slicer settings name triangles that the object does not have; export it again");
      done = run.last + 1;
      left_out_ += run.role == VolumeRole::none ? 1 : 0;
      if (run.role != VolumeRole::none)
        add(run.first, done, !run.name.empty() && (has_several || context.name.empty()) ? run.name : context.name,
            run.role);
    }
  }

  Package package_;
  const Model& root_;
  std::map<std::string, SlicerObject> settings_;
  SlicerObject no_settings_;
  Assembler assembler_;
  std::vector<const Object*> holders_;
  int item_ = 0;
  int left_out_ = 0;
};

}  // namespace

Shape read_3mf(Archive& archive) { return PlateReader(archive).read(); }

}  // namespace trueup::io
