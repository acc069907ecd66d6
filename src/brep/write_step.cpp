#include "brep/write_step.hpp"

#include <fmt/format.h>

#include "brep/parameter_curve.hpp"
#include "brep/step_file.hpp"
#include "geometry/primitive_ops.hpp"

namespace trueup {
namespace {

class Writer {
 public:
  Writer(StepFile& file, const Part& part, std::span<const Frame> frames)
      : part_(part), frames_(frames), file_(file), faces_by_shell_(part.mesh.shells.size()) {
    for (const FaceId id : part.faces.ids()) {
      const Face& face = part.faces[id];
      surfaces_.push_back(face.primitive ? file_.surface(*face.primitive, frames[id.index])
                                         : file_.surface(face.spline->surface));
    }
    std::vector<int> vertices;
    vertices.reserve(part.corners.size());
    for (const Corner& corner : part.corners) vertices.push_back(vertex(corner.position));
    for (const Edge& edge : part.edges)
      edges_.push_back(file_.add(fmt::format("EDGE_CURVE('',#{},#{},#{},.T.)", vertices[edge.from.index],
                                             vertices[edge.to.index], curve_of(edge))));
  }

  void add_face(FaceId id, std::string_view name) {
    const Face& face = part_.faces[id];
    // A void is stored as the body that would fill it.
    const bool inside_out = part_.mesh.shells[face.shell].void_of != kNone;

    std::vector<int> bounds;
    bounds.reserve(face.loops.size());
    for (const Loop& loop : face.loops)
      bounds.push_back(file_.add(fmt::format("{}('',#{},{})", is_outer(face, loop) ? "FACE_OUTER_BOUND" : "FACE_BOUND",
                                             edge_loop(loop), StepFile::flag(!inside_out))));
    if (bounds.empty() && face.primitive) {
      const int loop =
          file_.add(fmt::format("VERTEX_LOOP('',#{})", vertex(point_on_whole(*face.primitive, frames_[id.index]))));
      bounds.push_back(file_.add(fmt::format("FACE_BOUND('',#{},.T.)", loop)));
    }
    written_.faces.push_back(
        file_.add(fmt::format("ADVANCED_FACE({},{},#{},{})", StepFile::quoted(name), StepFile::list(bounds),
                              surfaces_[id.index], StepFile::flag(face.reversed == inside_out))));
  }

  WrittenPart finish() && {
    for (const FaceId id : part_.faces.ids())
      faces_by_shell_[part_.faces[id].shell].push_back(written_.faces[id.index]);
    const auto& shells = part_.mesh.shells;
    std::vector<std::vector<int>> voids(shells.size());
    for (int s = 0; s < count_of(shells); ++s)
      if (shells[s].void_of != kNone)
        voids[shells[s].void_of].push_back(file_.add(fmt::format("ORIENTED_CLOSED_SHELL('',*,#{},.F.)", shell(s))));
    for (int s = 0; s < count_of(shells); ++s) {
      if (shells[s].void_of != kNone) continue;
      written_.bodies.push_back(body(s, voids[s]));
      written_.solids += shells[s].closed ? 1 : 0;
    }
    written_.uncertainty = part_.precision.noise;
    return std::move(written_);
  }

 private:
  int vertex(const Vec3& position) { return file_.add(fmt::format("VERTEX_POINT('',#{})", file_.point(position))); }

  int curve_of(const Edge& edge) {
    const int curve = file_.curve(edge.curve);
    std::vector<int> on_faces;

    for (const FaceId id : {edge.left, edge.right})
      if (id && part_.faces[id].spline && !part_.faces[id].spline->surface.has_seam)
        on_faces.push_back(file_.curve_on(
            surfaces_[id.index], parameter_curve(edge.curve, *part_.faces[id].spline, part_.precision.loose / 4)));
    return on_faces.empty()
               ? curve
               : file_.add(fmt::format("SURFACE_CURVE('',#{},{},.CURVE_3D.)", curve, StepFile::list(on_faces)));
  }

  static Vec3 point_on_whole(const Primitive& surface, const Frame& frame) {
    if (const auto* sphere = std::get_if<Sphere>(&surface)) return frame.origin - sphere->radius * frame.z;
    const auto* torus = std::get_if<Torus>(&surface);
    return frame.origin + (torus != nullptr ? torus->major_radius + torus->radius : 0) * frame.x;
  }

  /// Only a plane has an outside that every reader agrees on.
  bool is_outer(const Face& face, const Loop& loop) const {
    const auto* plane = face.primitive ? std::get_if<Plane>(&*face.primitive) : nullptr;
    return plane != nullptr && part_.area_within(loop, face.reversed ? -plane->axis : plane->axis) > 0;
  }

  int edge_loop(const Loop& loop) {
    std::vector<int> oriented;
    for (const auto& [edge, forward] : loop)
      oriented.push_back(
          file_.add(fmt::format("ORIENTED_EDGE('',*,*,#{},{})", edges_[edge.index], StepFile::flag(forward))));
    return file_.add(fmt::format("EDGE_LOOP('',{})", StepFile::list(oriented)));
  }

  int shell(int s) {
    return file_.add(fmt::format("{}_SHELL('',{})", part_.mesh.shells[s].closed ? "CLOSED" : "OPEN",
                                 StepFile::list(faces_by_shell_[s])));
  }

  int body(int s, std::span<const int> voids) {
    if (!part_.mesh.shells[s].closed) return file_.add(fmt::format("SHELL_BASED_SURFACE_MODEL('',(#{}))", shell(s)));
    if (voids.empty()) return file_.add(fmt::format("MANIFOLD_SOLID_BREP('',#{})", shell(s)));
    return file_.add(fmt::format("BREP_WITH_VOIDS('',#{},{})", shell(s), StepFile::list(voids)));
  }

  const Part& part_;
  std::span<const Frame> frames_;
  StepFile& file_;
  WrittenPart written_;
  std::vector<int> surfaces_;
  std::vector<int> edges_;
  std::vector<std::vector<int>> faces_by_shell_;
};

}  // namespace

WrittenPart add_part(StepFile& file, const Part& part, std::span<const Frame> frames,
                     std::span<const std::string> face_names, const View& view) {
  file.set_view(view);
  Writer writer(file, part, frames);
  for (const FaceId id : part.faces.ids()) writer.add_face(id, face_names[id.index]);
  WrittenPart written = std::move(writer).finish();
  file.set_view({});
  return written;
}

std::string write_step(const Part& part, std::span<const Frame> frames, std::span<const std::string> face_names,
                       std::string_view product, const View& view) {
  StepFile file;
  const std::array written{add_part(file, part, frames, face_names, view)};
  StepProducts(file).add(product, written);
  return std::move(file).finish(product);
}

}  // namespace trueup
