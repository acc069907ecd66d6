#include "intent/features/threads.hpp"

#include <map>
#include <set>

#include "geometry/disjoint_sets.hpp"
#include "part/wall_surface.hpp"

namespace trueup::intent {
namespace {

/// A share of the major diameter. A thinner core is an auger's.
constexpr double kThinnestCore = 0.4;
/// The share of a thread's area that faces one way, in or out. A coil spring faces both.
constexpr double kOneSided = 0.6;

struct Range {
  double low = INFINITY;
  double high = -INFINITY;

  void add(double value) { *this = {std::min(low, value), std::max(high, value)}; }
  bool meets(const Range& other, double slack) const { return low <= other.high + slack && other.low <= high + slack; }
};

struct Flank {
  FaceId face;
  Screw screw;
  std::vector<Vec3> profile;  ///< From rail to rail.
  std::vector<Vec3> vertices;
  Range radii;
};

Range heights_of(std::span<const Vec3> points, const Screw& screw) {
  Range heights;
  for (const Vec3& point : points) heights.add(screw.height(point));
  return heights;
}

/// The cylinder that a face lies on, if it is about a screw's axis.
const Cylinder* cylinder_about(const Part& part, FaceId face, const Screw& screw) {
  const auto* cylinder = part.faces[face].primitive ? std::get_if<Cylinder>(&*part.faces[face].primitive) : nullptr;
  if (cylinder == nullptr) return nullptr;
  const Vec3 centre = Axis{cylinder->origin, cylinder->axis}.foot(part.place_of(face));
  const double tilt = norm(cross(cylinder->axis, screw.axis.direction));
  return screw.axis.distance(centre) + tilt * cylinder->radius <= part.precision.loose ? cylinder : nullptr;
}

/// A flank ends at its rails, unless a cylinder hides a part of it.
Flank flank_of(const Part& part, FaceId face, const Screw& screw) {
  constexpr int kPointsPerControl = 16;
  const SplineSurface& surface = part.faces[face].spline->surface;
  Flank flank{face, screw, {}, part.mesh.points_of(part.triangles_of(face))};
  for (int count = kPointsPerControl * surface.size(1), i = 0; i <= count; ++i) {
    flank.profile.push_back(surface.at({surface.first(0), mix(surface.first(1), surface.last(1), 1.0 * i / count)}));
    flank.radii.add(screw.axis.distance(flank.profile.back()));
  }
  Range seen;
  for (const Vec3& vertex : flank.vertices) seen.add(screw.axis.distance(vertex));
  const double sag = part.precision.sag + part.precision.loose;
  for (const FaceId other : part.neighbours_of(face))
    if (const Cylinder* cylinder = cylinder_about(part, other, screw)) {
      if (std::abs(cylinder->radius - seen.low) <= 2 * sag) flank.radii.low = cylinder->radius;
      if (std::abs(cylinder->radius - seen.high) <= sag) flank.radii.high = cylinder->radius;
    }
  return flank;
}

/// Also where a slot has cut them apart.
bool are_of_one_thread(const Flank& a, const Flank& b, double tolerance) {
  const Vec3& point = b.profile[0];
  return a.radii.meets(b.radii, tolerance) &&
         a.screw.distance_to_rail(b.screw.carried(point, b.screw.lead() / 2), point) <= tolerance &&
         heights_of(a.vertices, a.screw).meets(heights_of(b.vertices, a.screw), 0);
}

/// Each start passes a radius between root and crest twice.
int count_starts(std::span<const Flank* const> flanks, const Thread& thread) {
  // No profile has a station just there.
  constexpr double kLevel = 0.4713;
  constexpr double kSameRail = 0.01;
  const Screw& screw = thread.screw;
  const double level = mix(thread.minor_radius, thread.major_radius, kLevel);
  std::vector<Vec3> passes;
  for (const Flank* flank : flanks)
    for (size_t i = 1; i < flank->profile.size(); ++i) {
      const double before = screw.axis.distance(flank->profile[i - 1]) - level;
      const double after = screw.axis.distance(flank->profile[i]) - level;
      if ((before < 0) == (after < 0)) continue;
      const Vec3 pass = mix(flank->profile[i - 1], flank->profile[i], before / (before - after));
      const auto is_same = [&](const Vec3& known) {
        return norm(screw.carried(known, screw.height(pass) - screw.height(known)) - pass) < kSameRail * level;
      };
      if (std::ranges::none_of(passes, is_same)) passes.push_back(pass);
    }
  return std::max(1, (count_of(passes) + 1) / 2);
}

/// From 1 where the faces look away from the axis, to -1.
double outwardness(const Part& part, std::span<const FaceId> faces, const Axis& axis) {
  double sum = 0;
  double total = 0;
  for (const FaceId face : faces)
    for (const int t : part.triangles_of(face)) {
      const Vec3 centre = mean_of<Vec3>(part.mesh.corners(t));
      const double outwards = dot(part.mesh.area_vector(t), normalized(centre - axis.foot(centre)));
      sum += outwards;
      total += std::abs(outwards);
    }
  return sum / total;
}

std::optional<Thread> thread_of(const Part& part, std::span<const Flank* const> flanks) {
  const Screw& screw = flanks[0]->screw;
  const double loose = part.precision.loose;
  Range radii;
  Range heights;
  std::set<FaceId> faces;
  for (const Flank* flank : flanks) {
    const Range own = heights_of(flank->vertices, screw);
    for (const double radius : {flank->radii.low, flank->radii.high}) radii.add(radius);
    for (const double height : {own.low, own.high}) heights.add(height);
    faces.insert(flank->face);
  }
  std::set<FaceId> beside;
  for (const Flank* flank : flanks)
    for (const FaceId other : part.neighbours_of(flank->face))
      if (cylinder_about(part, other, screw) != nullptr) beside.insert(other);
  // One that runs on past the thread is a shank or a bore in its own right.
  for (const FaceId other : beside) {
    const Range own = heights_of(part.mesh.points_of(part.triangles_of(other)), screw);
    if (own.low >= heights.low - screw.lead() / 2 && own.high <= heights.high + screw.lead() / 2) faces.insert(other);
  }
  Thread thread{
      screw,       {.left_handed = screw.twist < 0}, {faces.begin(), faces.end()}, radii.high, radii.low, heights.low,
      heights.high};
  thread.form.starts = count_starts(flanks, thread);
  beside.merge(faces);
  const double facing = outwardness(part, std::vector(beside.begin(), beside.end()), screw.axis);
  thread.form.internal = facing < 0;
  const bool is_thread = std::abs(facing) >= kOneSided && radii.low >= kThinnestCore * radii.high &&
                         heights.high - heights.low + loose >= thread.pitch();
  return is_thread ? std::optional(std::move(thread)) : std::nullopt;
}

}  // namespace

std::vector<Thread> find_threads(const Part& part, const Segmentation& segmentation) {
  std::vector<Flank> flanks;
  for (const FaceId id : part.faces.ids()) {
    const auto& wall = segmentation.patches[part.patch_of(id)].wall;
    if (!part.faces[id].is_wall() || !wall->screw) continue;
    Flank flank = flank_of(part, id, *wall->screw);
    if (flank.screw.winds_closely(flank.radii.high)) flanks.push_back(std::move(flank));
  }
  DisjointSets sets(flanks.size());
  for (int i = 0; i < count_of(flanks); ++i)
    for (int j = 0; j < i; ++j)
      if (sets.find(i) != sets.find(j) && are_of_one_thread(flanks[i], flanks[j], part.precision.loose))
        sets.join(i, j);
  std::map<int, std::vector<const Flank*>> groups;
  for (int i = 0; i < count_of(flanks); ++i) groups[sets.find(i)].push_back(&flanks[i]);
  std::vector<Thread> threads;
  for (const auto& entry : groups)
    if (auto thread = thread_of(part, entry.second)) threads.push_back(std::move(*thread));
  std::ranges::stable_sort(threads, {}, [&](const Thread& thread) {
    return std::pair(-std::round(thread.major_radius / part.precision.loose),
                     dot(thread.at((thread.low + thread.high) / 2), kAskew));
  });
  return threads;
}

}  // namespace trueup::intent
