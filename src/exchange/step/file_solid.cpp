#include "exchange/step/file_solid.hpp"

#include "brep/edge_curves.hpp"
#include "exchange/step/placement.hpp"
#include "exchange/step/seams.hpp"
#include "run/parallel.hpp"

namespace trueup {

FileSolid lay_out_for_file(Solid solid, std::span<const FaceId> turned) {
  std::vector<Frame> frames = place_faces(solid, turned);
  TubeArcs tube_arcs = find_tube_arcs(solid);
  add_seams(solid, frames, tube_arcs);
  std::vector<std::map<Coedge, ParameterCurve>> by_face(solid.faces.size());
  parallel_for(solid.faces.size(), [&](int i) {
    const Face& face = solid.faces[{i}];
    if (!solid.faces.contains({i}) || !face.spline || face.spline->surface.has_seam) return;
    const brep::Chart chart(solid, {i});
    for (const Loop& loop : face.loops)
      for (const Coedge& coedge : loop)
        by_face[i][coedge] = parameter_curve(solid.edges[coedge.edge].curve, chart, solid.precision.loose / 4);
  });
  FileSolid file{std::move(solid), std::move(frames), {}, std::move(tube_arcs)};
  for (auto& some : by_face) file.parameter_curves.merge(some);
  return file;
}

FileSolid piece_of(FileSolid whole, std::span<const FaceId> faces) {
  Solid& solid = whole.solid;
  for (Solid::Shell& shell : solid.shells) shell = {};
  for (const FaceId id : solid.faces.ids()) solid.faces.set_erased(id, true);
  for (const FaceId id : faces) solid.faces.set_erased(id, false);
  for (const FaceId id : faces) {
    Face& face = solid.faces[id];
    if (!face.is_flat() || face.loops.size() <= kCrowd) continue;
    const Coedge outer = outer_loop(solid, face)->front();
    std::erase_if(face.loops, [&](const Loop& loop) {
      return loop[0] != outer && std::ranges::none_of(loop, [&](const Coedge& coedge) {
               return solid.faces.contains(solid.face_of(coedge.twin()));
             });
    });
  }
  return whole;
}

const Loop* outer_loop(const Solid& solid, const Face& face) {
  if (!face.is_flat() || face.loops.empty()) return nullptr;
  if (face.loops.size() == 1) return face.loops.data();
  const Vec3 up = (face.reversed ? -1 : 1) * std::get<Plane>(*face.primitive).axis;
  std::vector<double> areas;
  for (const Loop& loop : face.loops) {
    const Vec3& start = solid.corners[solid.start_of(loop[0])].position;
    double& area = areas.emplace_back();
    for (const auto& [edge, forward] : loop) {
      const std::vector<Vec3> points = sample_edge(solid.edges[edge]);
      for (size_t i = 1; i < points.size(); ++i)
        area += (forward ? 1 : -1) * dot(up, cross(points[i - 1] - start, points[i] - start));
    }
  }
  return &face.loops[std::ranges::max_element(areas) - areas.begin()];
}

}  // namespace trueup
