#include "pipeline/verify.hpp"

#include <numeric>

#include "geometry/primitive_ops.hpp"

namespace trueup {
namespace {

/// Shares of the size.
constexpr double kFarthestStray = 8e-3;
constexpr double kWidestGap = 1.8e-3;
/// A curved face's area exceeds that of its chords by less than this share, even for a hexagon.
constexpr double kAreaSlack = 0.08;
constexpr double kVolumeSlack = 2e-3;

double perimeter(const Part& part, const Face& face) {
  double length = 0;
  for (const Loop& loop : face.loops)
    for (const Coedge& coedge : loop)
      for (const int h : part.edges[coedge.edge].half_edges)
        length += norm(part.mesh.vertices[part.mesh.to(h)] - part.mesh.vertices[part.mesh.from(h)]);
  return length;
}

double enclosed_volume(const SurfaceMesh& mesh) {
  double volume = 0;
  for (int t = 0; t < mesh.triangle_count(); ++t)
    if (mesh.shells[mesh.shell_of[t]].closed)
      volume += dot(mesh.corners(t)[0] - mesh.vertices[0], mesh.area_vector(t)) / 3;
  return volume;
}

}  // namespace

std::vector<Fault> find_strays(const Part& part, const std::vector<FaceDeviation>& deviations) {
  const Precision& precision = part.precision;
  const double limit =
      std::max({kFarthestStray * precision.size, 2 * (precision.sag + precision.loose), precision.spacing});
  std::vector<Fault> faults;
  for (const FaceId id : part.faces.ids())
    if (std::max(deviations[id.index].forward.largest, deviations[id.index].backward.largest) > limit)
      faults.push_back({id, "it strayed from the input"});
  return faults;
}

std::vector<Fault> find_misread(const Part& part, const std::vector<FaceDeviation>& deviations, const ReadBack& read) {
  const Precision& precision = part.precision;
  std::vector<Fault> faults;
  if (count_of(read.faces) != part.faces.size()) return faults;
  for (const FaceId id : part.faces.ids()) {
    const Face& face = part.faces[id];
    const ReadBack::Face& back = read.faces[id.index];
    const double area = part.mesh_area(face);
    const double slack =
        kAreaSlack * area + 2 * perimeter(part, face) * (deviations[id.index].backward.largest + precision.loose);
    if (!back.valid) {
      faults.push_back({id, "it gave an invalid face", back.crossings});
    } else if (!back.free_edges.empty() && part.mesh.shells[face.shell].closed) {
      faults.push_back({id, "it came apart from a neighbour", back.free_edges});
    } else if (std::abs(back.area - area) > slack) {
      faults.push_back({id, "it was trimmed wrongly"});
    } else if (back.gap > std::max({kWidestGap * precision.size, 3 * precision.loose, 0.8 * precision.spacing})) {
      faults.push_back({id, "it left a gap at an edge"});
    }
  }
  return faults;
}

double volume_of(const Part& part, const std::vector<FaceDeviation>& deviations, const ReadBack& read) {
  if (std::ranges::none_of(part.faces, [](const Face& face) { return face.spline && face.spline->surface.closed; }))
    return std::reduce(read.volumes.begin(), read.volumes.end());
  double volume = enclosed_volume(part.mesh);
  for (const FaceId id : part.faces.ids())
    if (part.mesh.shells[part.faces[id].shell].closed) volume += deviations[id.index].swell;
  return volume;
}

bool is_sound(const Part& part, const std::vector<FaceDeviation>& deviations, const ReadBack& read) {
  const auto bodies =
      std::ranges::count_if(part.mesh.shells, [](const auto& shell) { return shell.closed && shell.void_of == kNone; });
  if (!read.valid || count_of(read.volumes) != bodies ||
      std::ranges::any_of(read.volumes, [](double v) { return !(v > 0); }))
    return false;
  const double volume = enclosed_volume(part.mesh);
  double slack = kVolumeSlack * volume;
  for (const FaceDeviation& deviation : deviations) slack += 2 * deviation.forward.weight * deviation.forward.largest;
  return bodies == 0 || std::abs(std::reduce(read.volumes.begin(), read.volumes.end()) - volume) <= slack;
}

}  // namespace trueup
