#include "pipeline/output/body_styles.hpp"

namespace trueup {
namespace {

bool has_styles(const Task& task) {
  return std::ranges::any_of(task.volumes, [](const io::Volume& volume) { return !volume.style.is_plain(); });
}

}  // namespace

void style_bodies(Body& body, const RepairedMesh& input, const Task& task) {
  if (!has_styles(task)) return;
  const SurfaceMesh& mesh = input.mesh;
  // A file may have a volume for each face, so equal styles are counted together.
  std::vector<std::map<std::pair<std::string_view, std::optional<Colour>>, double>> areas(mesh.shells.size());
  int next = 0;
  for (const io::Volume& volume : task.volumes)
    for (; next < volume.end; ++next)
      if (const int t = input.triangle_of_input[next]; t != kNone)
        areas[mesh.shell_of[t]][{volume.style.name, volume.style.colour}] += norm(mesh.area_vector(t));
  std::vector<BodyStyle> styles(mesh.shells.size());
  for (size_t shell = 0; shell < styles.size(); ++shell)
    if (const auto most = std::ranges::max_element(areas[shell], {}, [](const auto& entry) { return entry.second; });
        most != areas[shell].end())
      styles[shell] = {std::string(most->first.first), most->first.second};
  body.step = body.solid->step(task.product, styles);
}

void style_scan(Body& body, const Task& task) {
  if (has_styles(task))
    body.step = body.solid->step(task.product, std::vector(body.solid->part.shells.size(), task.volumes[0].style));
}

}  // namespace trueup
