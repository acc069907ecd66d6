#include "exchange/step/write_step.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "exchange/step/meridian.hpp"
#include "exchange/step/step_file.hpp"

namespace trueup {
namespace {

class Writer {
 public:
  Writer(StepFile& file, const FileSolid& laid_out)
      : solid_(laid_out.solid),
        frames_(laid_out.frames),
        parameter_curves_(laid_out.parameter_curves),
        file_(file),
        written_{.faces = std::vector<int>(solid_.faces.size())},
        surfaces_(solid_.faces.size()),
        edges_(solid_.edges.size()),
        corners_(solid_.corners.size()),
        faces_by_shell_(solid_.shells.size()) {
    for (const FaceId id : solid_.faces.ids()) {
      const Face& face = solid_.faces[id];
      int& surface = surfaces_[id.index];
      if (const auto arc = laid_out.tube_arcs.find(id); arc != laid_out.tube_arcs.end()) {
        surface = file_.revolved_tube(std::get<Torus>(*face.primitive), frames_[id.index], arc->second.first,
                                      arc->second.last);
      } else {
        surface =
            face.primitive ? file_.surface(*face.primitive, frames_[id.index]) : file_.surface(face.spline->surface);
      }
    }
  }

  void add_face(FaceId id, std::string_view name) {
    const Face& face = solid_.faces[id];
    // A void is stored as the body that would fill it.
    const bool inside_out = solid_.shells[face.shell].void_of != kNone;

    std::vector<int> bounds;
    bounds.reserve(face.loops.size());
    // Only a plane has an outside that every reader agrees on.
    const Loop* outer = outer_loop(solid_, face);
    for (const Loop& loop : face.loops)
      bounds.push_back(file_.add(fmt::format("{}('',#{},{})", &loop == outer ? "FACE_OUTER_BOUND" : "FACE_BOUND",
                                             edge_loop(loop), StepFile::flag(!inside_out))));
    if (const auto point = lone_vertex(id)) {
      const int loop = file_.add(fmt::format("VERTEX_LOOP('',#{})", vertex(*point)));
      bounds.push_back(file_.add(fmt::format("FACE_BOUND('',#{},.T.)", loop)));
    }
    written_.faces[id.index] =
        file_.add(fmt::format("ADVANCED_FACE({},{},#{},{})", StepFile::quoted(name), StepFile::list(bounds),
                              surfaces_[id.index], StepFile::flag(face.reversed == inside_out)));
  }

  WrittenPart finish(std::span<const BodyStyle> styles) && {
    for (const FaceId id : solid_.faces.ids())
      faces_by_shell_[solid_.faces[id].shell].push_back(written_.faces[id.index]);
    const auto& shells = solid_.shells;
    std::vector<std::vector<int>> voids(shells.size());
    for (int s = 0; s < count_of(shells); ++s)
      if (shells[s].void_of != kNone)
        voids[shells[s].void_of].push_back(file_.add(fmt::format("ORIENTED_CLOSED_SHELL('',*,#{},.F.)", shell(s))));
    for (int s = 0; s < count_of(shells); ++s) {
      if (shells[s].void_of != kNone || faces_by_shell_[s].empty()) continue;
      const BodyStyle style = styles.empty() ? BodyStyle{} : styles[s];
      const int entity = written_.bodies.emplace_back(body(s, voids[s], StepFile::quoted(style.name)));
      if (!shells[s].closed) written_.open.push_back(entity);
      if (style.colour) written_.colours.emplace_back(entity, *style.colour);
    }
    return std::move(written_);
  }

 private:
  int vertex(const Vec3& position) { return file_.add(fmt::format("VERTEX_POINT('',#{})", file_.point(position))); }

  int curve_of(EdgeId id) {
    const int curve = file_.curve(solid_.edges[id].curve);
    std::vector<int> on_faces;
    for (const Coedge side : {Coedge{id, true}, Coedge{id, false}})
      if (const FaceId face = solid_.face_of(side); solid_.faces.contains(face) && parameter_curves_.contains(side))
        on_faces.push_back(file_.curve_on(surfaces_[face.index], parameter_curves_.at(side).curve));
    return on_faces.empty()
               ? curve
               : file_.add(fmt::format("SURFACE_CURVE('',#{},{},.CURVE_3D.)", curve, StepFile::list(on_faces)));
  }

  static Vec3 point_on_whole(const Primitive& surface, const Frame& frame) {
    if (const auto* sphere = std::get_if<Sphere>(&surface)) return frame.origin - sphere->radius * frame.z;
    const auto* torus = std::get_if<Torus>(&surface);
    return frame.origin + (torus != nullptr ? torus->major_radius + torus->radius : 0) * frame.x;
  }

  /// A face needs a bound even if it has no edge, and a cone one at its tip.
  std::optional<Vec3> lone_vertex(FaceId id) const {
    const Face& face = solid_.faces[id];
    if (!face.primitive) return std::nullopt;
    if (face.loops.empty()) return point_on_whole(*face.primitive, frames_[id.index]);
    return bare_apex(solid_, id);
  }

  int corner(CornerId id) {
    if (corners_[id.index] == 0) corners_[id.index] = vertex(solid_.corners[id].position);
    return corners_[id.index];
  }

  int edge(EdgeId id) {
    if (edges_[id.index] != 0) return edges_[id.index];
    const Edge& edge = solid_.edges[id];
    const std::array parts{corner(edge.from), corner(edge.to), curve_of(id)};
    return edges_[id.index] = file_.add(fmt::format("EDGE_CURVE('',#{},.T.)", fmt::join(parts, ",#")));
  }

  int edge_loop(const Loop& loop) {
    std::vector<int> oriented;
    for (const auto& [id, forward] : loop)
      oriented.push_back(file_.add(fmt::format("ORIENTED_EDGE('',*,*,#{},{})", edge(id), StepFile::flag(forward))));
    return file_.add(fmt::format("EDGE_LOOP('',{})", StepFile::list(oriented)));
  }

  int shell(int s) {
    return file_.add(fmt::format("{}_SHELL('',{})", solid_.shells[s].closed ? "CLOSED" : "OPEN",
                                 StepFile::list(faces_by_shell_[s])));
  }

  int body(int s, std::span<const int> voids, const std::string& name) {
    if (!solid_.shells[s].closed) return file_.add(fmt::format("SHELL_BASED_SURFACE_MODEL({},(#{}))", name, shell(s)));
    if (voids.empty()) return file_.add(fmt::format("MANIFOLD_SOLID_BREP({},#{})", name, shell(s)));
    return file_.add(fmt::format("BREP_WITH_VOIDS({},#{},{})", name, shell(s), StepFile::list(voids)));
  }

  const Solid& solid_;
  std::span<const Frame> frames_;
  const std::map<Coedge, ParameterCurve>& parameter_curves_;
  StepFile& file_;
  WrittenPart written_;
  std::vector<int> surfaces_;
  std::vector<int> edges_;  ///< These two are written when a face needs them.
  std::vector<int> corners_;
  std::vector<std::vector<int>> faces_by_shell_;
};

}  // namespace

WrittenPart add_solid(StepFile& file, const FileSolid& solid, const StepOptions& options) {
  file.set_view(options.view);
  Writer writer(file, solid);
  for (const FaceId id : solid.solid.faces.ids()) writer.add_face(id, options.face_names[id.index]);
  WrittenPart written = std::move(writer).finish(options.styles);
  written.uncertainty = options.uncertainty;
  file.set_view({});
  return written;
}

std::string write_step(const FileSolid& solid, std::string_view product, const StepOptions& options) {
  StepFile file;
  const std::array written{add_solid(file, solid, options)};
  StepProducts(file).add(product, written);
  return std::move(file).finish(product);
}

}  // namespace trueup
