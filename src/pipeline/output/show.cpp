#include "pipeline/output/show.hpp"

#include <stdexcept>

#include "exchange/occt/draw_step.hpp"
#include "report/page.hpp"
#include "trueup/report.hpp"

namespace trueup {

SceneBody scene_body(const Body& made, DeviationMap input) {
  const Built& solid = *made.solid;
  size_t kept = 0;
  for (size_t i = 0; i < input.points.size(); ++i) {
    if (std::isnan(dot(input.points[i], input.points[i]))) continue;
    input.points[kept] = solid.view.point(input.points[i]);
    input.distances[kept++] = input.distances[i];
  }
  input.points.resize(kept);
  input.distances.resize(kept);
  SceneBody body{made.step, {}, solid.part.precision.size, std::move(input)};
  for (const FaceId id : solid.file.solid.faces.ids())
    body.face_ids.push_back(solid.first_id + solid.reported_as[id.index]);
  return body;
}

std::shared_ptr<Scene> scene_of(std::string title, std::vector<SceneBody> bodies) {
  return std::make_shared<Scene>(Scene{std::move(title), std::move(bodies)});
}

std::string to_view(const Conversion& conversion) {
  if (!conversion.scene) throw std::invalid_argument("a page needs a conversion that was made with keep_scene");
  std::vector<DrawnFaces> drawn;
  drawn.reserve(conversion.scene->bodies.size());
  for (const SceneBody& body : conversion.scene->bodies) drawn.push_back(draw_step(body.step, body.size));
  return report::write_view(conversion, *conversion.scene, drawn);
}

std::string to_html(const Conversion& conversion) { return report::write_page(to_view(conversion)); }

}  // namespace trueup
