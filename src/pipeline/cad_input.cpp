#include "pipeline/cad_input.hpp"

#include <fmt/format.h>

#include "exchange/read_cad.hpp"
#include "io/cad_text.hpp"
#include "io/file.hpp"
#include "io/limits.hpp"
#include "trueup/error.hpp"

namespace trueup {
namespace {

bool is_sound(const CadBody& body) {
  return std::ranges::all_of(body.mesh.vertices, io::is_sound) &&
         std::ranges::all_of(body.faces, [](const CadFace& face) {
           return std::ranges::all_of(face.samples, io::is_sound, &Axis::origin);
         });
}

}  // namespace

bool is_cad_file(const std::filesystem::path& path) { return io::cad_format(path).has_value(); }

CadModel read_cad(const std::filesystem::path& path) try {
  const io::CadFormat format = io::cad_format(path).value_or(io::CadFormat::step);
  CadModel model = (format == io::CadFormat::step ? read_step : read_iges)(
      io::plain_cad_text(io::read_file(path), format), io::stem_of(path));
  if (!std::ranges::all_of(model.bodies, is_sound))
    throw InputError("has a coordinate that is not finite or too large; export it again");
  return model;
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", path.string(), error.what()));
}

std::vector<Patch> sample_cad(const std::filesystem::path& path) {
  std::vector<Patch> patches;
  int number = 0;
  const CadModel model = read_cad(path);
  for (const CadBody& body : model.bodies)
    for (const CadFace& face : body.faces) {
      Patch patch{.name = fmt::format("face{}", number++)};
      for (const auto& [point, normal] : face.samples)
        patch.coordinates.insert(patch.coordinates.end(), {point.x, point.y, point.z});
      if (face.area > 0) patches.push_back(std::move(patch));
    }
  if (patches.empty()) throw InputError(fmt::format("{}: holds no faces to cluster, only curves", path.string()));
  return patches;
}

}  // namespace trueup
