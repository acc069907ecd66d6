#include "segment/walls/first_step.hpp"

#include "geometry/small_matrix.hpp"

namespace trueup::walls {
namespace {

/// Inside a grid of quads that are each cut in two.
constexpr int kFewestSpokes = 4;
constexpr int kMostSpokes = 8;
/// Beside a cut there are more.
constexpr int kMostCutSpokes = 16;
/// The share of its length by which a spoke may change in a step, as it does on a taper.
constexpr double kMostStretch = 0.2;
/// In tolerances: the least rise, and the least spread of the strides, that show a direction.
constexpr double kLeastSignal = 3;

struct Fan {
  std::array<Vec3, kMostSpokes> spokes;
  int count = 0;  ///< 0 if it is not that of a grid.
};

Fan spokes_from(const SurfaceMesh& mesh, int first) {
  Fan fan;
  int h = first;
  do {
    if (h == kNone || fan.count == kMostSpokes) return {};
    fan.spokes[fan.count++] = mesh.vertices[mesh.to(h)] - mesh.vertices[mesh.from(h)];
    h = mesh.next_spoke(h);
  } while (h != first);
  return fan.count < kFewestSpokes ? Fan{} : fan;
}

bool are_alike(const Vec3& a, const Vec3& b) {
  const double product = std::sqrt(dot(a, a) * dot(b, b));
  return dot(a, b) > std::cos(kWidestTurn) * product && std::abs(dot(a, a) - dot(b, b)) < 2 * kMostStretch * product;
}

/// If all the strides rise equally along one direction, which they fix.
std::optional<FirstStep> rising(int h, std::vector<Stride> strides, double tolerance) {
  const Vec3 first = strides[0].to - strides[0].from;
  Matrix3 moments;
  for (const Stride& stride : strides)
    moments.add_outer(stride.to - stride.from - first, stride.to - stride.from - first);
  const Eigenpairs spread = eigenpairs(moments);
  const double rise = dot(first, spread.vectors[0]);
  if (spread.values[0] > square(2 * tolerance) || spread.values[1] < square(kLeastSignal * tolerance) ||
      std::abs(rise) < kLeastSignal * tolerance)
    return std::nullopt;
  return FirstStep{h, std::copysign(1.0, rise) * spread.vectors[0], std::move(strides)};
}

/// `turn` is the spoke of the second fan that goes on from the first one's first.
std::optional<FirstStep> match(const SurfaceMesh& mesh, int h, const Fan& here, const Fan& there, int turn,
                               double tolerance) {
  const auto partner = [&](int i) { return there.spokes[(i + turn) % here.count]; };
  for (int i = 0; i < here.count; ++i)
    if (!are_alike(here.spokes[i], partner(i))) return std::nullopt;
  const Vec3& from = mesh.vertices[mesh.from(h)];
  const Vec3& to = mesh.vertices[mesh.to(h)];
  std::vector<Stride> strides{{from, to}};
  for (int i = 0; i < here.count; ++i) strides.push_back({from + here.spokes[i], to + partner(i)});
  return rising(h, std::move(strides), tolerance);
}

/// Whether the quads on one side of a rail at least are warped: there no spoke lies in the plane of its neighbours.
bool is_warped(const Fan& fan, double tolerance) {
  int flat = 0;
  for (int i = 0; i < fan.count; ++i) {
    const Vec3& before = fan.spokes[(i + fan.count - 1) % fan.count];
    const Vec3& after = fan.spokes[(i + 1) % fan.count];
    const Vec3 normal = cross(before, fan.spokes[i]);
    flat += static_cast<int>(square(dot(after, normal)) <= square(tolerance) * dot(normal, normal));
  }
  // Four quads meet at a vertex, and each that is flat and has its diagonal there adds one spoke.
  return fan.count - flat > kFewestSpokes;
}

std::optional<FirstStep> step_of_fans(const SurfaceMesh& mesh, int h, double tolerance) {
  const Fan here = spokes_from(mesh, h);
  if (!is_warped(here, tolerance)) return std::nullopt;
  const Fan there = spokes_from(mesh, mesh.twins[h]);
  for (int turn = 1; turn < there.count && there.count == here.count; ++turn)
    if (auto step = match(mesh, h, here, there, turn, tolerance)) return step;
  return std::nullopt;
}

Vec3 along(const SurfaceMesh& mesh, int h) { return mesh.vertices[mesh.to(h)] - mesh.vertices[mesh.from(h)]; }

/// The edge that goes on from this one, if it is as long, and turns as a helix does.
int next_on_helix(const SurfaceMesh& mesh, int h, double tolerance) {
  const Vec3 step = along(mesh, h);
  const double length = norm(step);
  int next = SurfaceMesh::next(h);
  for (int i = 0; i < kMostCutSpokes && mesh.twins[next] != h && mesh.twins[next] != kNone;
       ++i, next = SurfaceMesh::next(mesh.twins[next]))
    if (const Vec3 other = along(mesh, next); std::abs(dot(other, other) - square(length)) <= 2 * tolerance * length &&
                                              are_alike(step, other) && norm(other - step) > kLeastSignal * tolerance)
      return next;
  return kNone;
}

/// The fans along a ridge's crest differ where a core of another count of sides cuts its flanks.
std::optional<FirstStep> step_of_helix(const SurfaceMesh& mesh, int h, double tolerance) {
  std::array<int, kFewestSteps> chain{h};
  for (int i = 1; i < kFewestSteps; ++i) {
    chain[i] = next_on_helix(mesh, chain[i - 1], tolerance);
    if (chain[i] == kNone) return std::nullopt;
    if (i != 2) continue;
    const Vec3 normal = normalized(cross(along(mesh, chain[0]), along(mesh, chain[1])));
    if (std::abs(dot(normal, along(mesh, chain[2]))) < tolerance) return std::nullopt;
  }
  std::vector<Stride> strides;
  strides.reserve(chain.size());
  for (const int link : chain) strides.push_back({mesh.vertices[mesh.from(link)], mesh.vertices[mesh.to(link)]});
  return rising(h, std::move(strides), tolerance);
}

}  // namespace

std::vector<int> fan_from(const SurfaceMesh& mesh, int half_edge) {
  std::vector<int> fan{half_edge};
  while (true) {
    const int next = mesh.twins[SurfaceMesh::previous(fan.back())];
    if (next == kNone) return {};
    if (next == half_edge) return fan;
    fan.push_back(next);
  }
}

std::optional<FirstStep> step_along(const SurfaceMesh& mesh, int half_edge, double tolerance) {
  auto step = step_of_fans(mesh, half_edge, tolerance);
  return step ? step : step_of_helix(mesh, half_edge, tolerance);
}

}  // namespace trueup::walls
