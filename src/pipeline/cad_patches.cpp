#include "pipeline/cad_patches.hpp"

#include <fmt/format.h>

#include "brep/read_cad.hpp"
#include "trueup/error.hpp"

namespace trueup {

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
