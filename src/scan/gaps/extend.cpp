#include "scan/gaps/extend.hpp"

#include <set>

#include "geometry/disjoint_sets.hpp"
#include "scan/gaps/advance.hpp"
#include "scan/segment/prune.hpp"

namespace trueup::scan {
namespace {

/// A region of fewer samples is too doubtful to extend.
constexpr size_t kFewestMembers = 15;
/// In spacings: how near a face comes to the next, and how far it goes beyond the last point seen.
constexpr double kNearNext = 0.2;
constexpr double kBeyondSeen = 0.5;
/// In spacings: a point that is nearer to a surface may be on either side of it.
constexpr double kClearlyBeside = 0.6;
/// In spacings: how far the samples of one piece of a surface may lie from the other's fit.
constexpr double kPiecesApart = 2;
/// A share of the size: a rim that is nearer to the table stands on it.
constexpr double kAboveTable = 0.05;

/// In radii of a bore.
constexpr double kDeepestFloor = 8;

/// The rims of one gap.
struct Gap {
  std::vector<int> vertices;
  std::set<int> regions;
  std::vector<Vec3> bounds;  ///< No face grows beyond these points.
  std::optional<Plane> table;
  bool is_island = false;  ///< It lies about what was seen, not within it.
};

bool is_sure(const Regions& regions, int label) {
  return regions.has_surface(label) && regions.all[label].members.size() >= kFewestMembers;
}

std::set<int> regions_on(const Rim& rim, const Regions& regions, std::span<const int> labels) {
  std::set<int> found;
  for (const int v : rim)
    if (is_sure(regions, labels[v])) found.insert(labels[v]);
  return found;
}

bool lies_near(const Regions& regions, int small, int large) {
  constexpr int kLooks = 12;
  return std::ranges::all_of(some_of(regions.all[small].members, kLooks), [&](int i) {
    return distance_to(*regions.all[large].surface, regions.samples.points[i]) < kPiecesApart * regions.samples.spacing;
  });
}

void unite_pieces(std::span<const Rim> rims, Regions& regions, std::vector<int>& labels) {
  std::vector<bool> on_rim(regions.all.size());
  for (const Rim& rim : rims)
    for (const int v : rim)
      if (regions.has_surface(labels[v])) on_rim[labels[v]] = true;
  std::vector<int> order = regions.smallest_first();
  std::erase_if(order, [&](int r) { return !on_rim[r]; });
  const auto neighbours = regions.neighbours();
  for (auto small = order.begin(); small != order.end(); ++small)
    for (auto large = order.end(); --large != small;) {
      if (!lies_near(regions, *small, *large)) continue;
      std::vector<int> hinting;
      for (const int r : {*small, *large})
        for (const auto& [other, links] : neighbours[r])
          if (other != *small && other != *large) hinting.push_back(other);
      sort_unique(hinting);
      const auto joint = joint_surface(regions, *small, *large, regions.hints_from(std::move(hinting)));
      if (!joint) continue;
      regions.merge(*small, *large, *joint);
      std::ranges::replace(labels, *small, *large);
      break;
    }
}

/// Whether most of a region's samples lie about on one of the others, and face the same way.
bool follows_any(const Regions& regions, int r, const std::set<int>& others) {
  constexpr double kAlong = 0.6;
  const Samples& samples = regions.samples;
  const auto following = std::ranges::count_if(regions.all[r].members, [&](int i) {
    return std::ranges::any_of(others, [&](int other) {
      const auto [distance, normal] = offset_from(*regions.all[other].surface, samples.points[i]);
      return std::abs(distance) < samples.spacing && std::abs(dot(normal, samples.normals[i])) > kAlong;
    });
  });
  return 5 * following >= 4 * count_of(regions.all[r].members);
}

/// A scan curls where it ends. A surface through that one row of samples would run off anywhere.
void release_fringes(std::span<const Rim> rims, Regions& regions, std::vector<int>& labels) {
  std::map<int, int> on_rims;
  for (const Rim& rim : rims)
    for (const int v : rim) ++on_rims[labels[v]];
  const auto is_fringe = [&](int r) { return 5 * on_rims[r] > 3 * count_of(regions.all[r].members); };
  for (const Rim& rim : rims) {
    const std::set<int> about = regions_on(rim, regions, labels);
    std::set<int> wide = about;
    std::erase_if(wide, is_fringe);
    for (const int r : about)
      if (!wide.contains(r) && follows_any(regions, r, wide)) {
        regions.release(r);
        std::ranges::replace(labels, r, kNone);
      }
  }
}

/// Rims belong together if they share a curved face, or two flat ones. One plane may have many gaps of its own.
std::vector<Gap> gather_gaps(std::span<const Rim> rims, const Regions& regions, std::span<const int> labels) {
  std::vector<std::set<int>> about;
  DisjointSets sets(count_of(rims));
  std::map<std::pair<int, int>, int> first_with;
  for (int k = 0; k < count_of(rims); ++k)
    for (const int a : about.emplace_back(regions_on(rims[k], regions, labels)))
      for (const int b : about.back())
        if (a != b || !is_plane(*regions.all[a].surface)) sets.join(k, first_with.try_emplace({a, b}, k).first->second);
  std::vector<Gap> gaps(rims.size());
  for (int k = 0; k < count_of(rims); ++k) {
    Gap& gap = gaps[sets.find(k)];
    gap.vertices.insert(gap.vertices.end(), rims[k].begin(), rims[k].end());
    gap.regions.merge(about[k]);
  }
  std::erase_if(gaps, [](const Gap& gap) { return gap.regions.empty(); });
  return gaps;
}

void set_bounds(Gap& gap, const Front& front, const std::optional<Plane>& table, double size) {
  gap.bounds = front.points_of(gap.vertices);
  Vec3 up;
  for (const int v : gap.vertices) up += front.normal(v) / count_of(gap.vertices);
  gap.is_island = dot(up, normalized(front.area_vector(gap.vertices))) < -0.5;
  if (!table || distance_to(*table, mean_of<Vec3>(gap.bounds)) > kAboveTable * size) return;
  gap.table = table;
  for (const int v : gap.vertices) gap.bounds.push_back(projected(*table, front.at(v)));
}

/// Those in which a face of a gap could run on without meeting another.
std::vector<Vec3> open_directions(const Primitive& surface, std::span<const Primitive> others) {
  constexpr double kClear = 0.3;
  if (const auto axis = axis_of(surface); axis && is_ruled(surface)) return {axis->direction};
  const auto* plane = std::get_if<Plane>(&surface);
  if (plane == nullptr) return {};
  std::vector<Vec3> directions;
  for (const Primitive& other : others)
    if (const auto* next = std::get_if<Plane>(&other);
        next != nullptr && norm(cross(plane->axis, next->axis)) > kClear) {
      directions.push_back(normalized(cross(plane->axis, next->axis)));
    } else if (const auto axis = axis_of(other); axis && std::abs(dot(axis->direction, plane->axis)) < kClear) {
      directions.push_back(axis->direction);
    }
  return directions;
}

/// Where one face of a gap may grow.
class Limits {
 public:
  Limits(const Gap& gap, const Regions& regions, int own, std::span<const Vec3> shore)
      : spacing_(regions.samples.spacing), table_(gap.table), centre_(mean_of<Vec3>(gap.bounds)) {
    std::vector<Primitive> others;
    for (const int other : gap.regions)
      if (other != own) others.push_back(*regions.all[other].surface);
    for (const Vec3& point : gap.bounds) radius_ = std::max(radius_, kBulge * norm(point - centre_));
    for (const Vec3& direction : open_directions(*regions.all[own].surface, others))
      for (const Vec3& way : {direction, -direction}) {
        const Vec3 last = std::ranges::max(gap.bounds, {}, [&](const Vec3& point) { return dot(point, way); });
        ends_.push_back({last + kBeyondSeen * spacing_ * way, way});
      }
    for (const Primitive& other : others) {
      others_.push_back({other});
      Neighbour& next = others_.back();
      for (const Vec3& point : shore)
        if (const double distance = offset_from(other, point).distance; std::abs(distance) > kClearlyBeside * spacing_)
          next.was_seen_on[distance > 0 ? 1 : 0] = true;
    }
  }

  bool operator()(const Vec3& from, const Vec3& to) const {
    const auto is_reached = [&](const Neighbour& other) {
      const double now = offset_from(other.surface, to).distance;
      const double before = offset_from(other.surface, from).distance;
      if (other.was_seen_on[0] != other.was_seen_on[1] && !other.was_seen_on[now > 0 ? 1 : 0]) return true;
      return std::abs(now) < kNearNext * spacing_ || now * before < 0;
    };
    return (!table_ || nears_table(from, to)) && norm(to - centre_) < radius_ &&
           std::ranges::none_of(others_, is_reached) &&
           std::ranges::none_of(ends_, [&](const Plane& end) { return offset_from(end, to).distance > 0; });
  }

 private:
  /// An unseen corner stands out of the ball about its rim.
  static constexpr double kBulge = 1.3;

  /// A face that stands on a table has nowhere to go but down to it.
  bool nears_table(const Vec3& from, const Vec3& to) const {
    const double height = offset_from(*table_, to).distance;
    return height > kNearNext * spacing_ && height < offset_from(*table_, from).distance - kNearNext * spacing_;
  }

  struct Neighbour {
    Primitive surface;
    std::array<bool, 2> was_seen_on{};  ///< Whether the face was, below it and above it.
  };

  double spacing_;
  std::optional<Plane> table_;
  Vec3 centre_;
  double radius_ = 0;
  std::vector<Neighbour> others_;
  std::vector<Plane> ends_;
};

/// Whether a bore of one gap runs into the unseen part of a plane of the other, as through a narrow slot.
bool pierces(const Gap& gap, const Gap& other, const Regions& regions) {
  constexpr double kSteep = 0.5;
  for (const int bore : gap.regions) {
    const Primitive& surface = *regions.all[bore].surface;
    const std::optional<Axis> axis = axis_of(surface);
    if (!axis || !is_ruled(surface)) continue;
    const auto height = [&](const Vec3& point) { return dot(point - axis->origin, axis->direction); };
    const auto [low, high] = std::ranges::minmax(gap.bounds, {}, height);
    for (const int r : other.regions) {
      const auto* plane = std::get_if<Plane>(&*regions.all[r].surface);
      if (plane == nullptr || std::abs(dot(plane->axis, axis->direction)) < kSteep) continue;
      const double crossing = dot(plane->origin - axis->origin, plane->axis) / dot(plane->axis, axis->direction);
      const Vec3 point = axis->origin + crossing * axis->direction;
      const double margin = kPiecesApart * regions.samples.spacing;
      if (crossing > height(low) - margin && crossing < height(high) + margin &&
          Limits(other, regions, r, {})(point, point))
        return true;
    }
  }
  return false;
}

/// Whether the other gap is about an island that lies down a bore of this one, as its floor does.
bool holds_island(const Gap& gap, const Gap& other, const Regions& regions) {
  return other.is_island && !gap.is_island && std::ranges::any_of(gap.regions, [&](int bore) {
           const Primitive& surface = *regions.all[bore].surface;
           return is_ruled(surface) &&
                  std::ranges::all_of(other.bounds,
                                      [&](const Vec3& point) {
                                        return offset_from(surface, point).distance < regions.samples.spacing;
                                      }) &&
                  norm(mean_of<Vec3>(gap.bounds) - mean_of<Vec3>(other.bounds)) < kDeepestFloor * radius_of(surface);
         });
}

void merge_connected(std::vector<Gap>& gaps, const Regions& regions) {
  const auto merge = [](Gap& gap, Gap& other) {
    std::ranges::copy(other.vertices, std::back_inserter(gap.vertices));
    std::ranges::copy(other.bounds, std::back_inserter(gap.bounds));
    gap.regions.merge(other.regions);
    if (other.table) gap.table = other.table;
    other = {};
  };
  for (Gap& other : gaps) {
    std::pair<double, Gap*> nearest{INFINITY, nullptr};
    for (Gap& gap : gaps)
      if (holds_island(gap, other, regions))
        nearest = std::min(nearest, {norm(mean_of<Vec3>(gap.bounds) - mean_of<Vec3>(other.bounds)), &gap});
    if (nearest.second != nullptr) merge(*nearest.second, other);
  }
  for (Gap& gap : gaps)
    for (Gap& other : gaps)
      if (&gap != &other && pierces(gap, other, regions)) merge(gap, other);
}

/// A vertex in a rounded edge has no label, and goes with the nearest surface.
int region_at(const Gap& gap, const Front& front, const Regions& regions, int vertex, int label) {
  constexpr double kReach = 0.5;  // spacings
  constexpr double kAlong = 0.8;
  if (gap.regions.contains(label)) return label;
  std::pair<double, int> nearest{kReach * regions.samples.spacing, kNone};
  for (const int r : gap.regions)
    if (const auto [distance, normal] = offset_from(*regions.all[r].surface, front.at(vertex));
        std::abs(dot(normal, front.normal(vertex))) > kAlong)
      nearest = std::min(nearest, {std::abs(distance), r});
  return nearest.second;
}

}  // namespace

void extend_faces(Front& front, Regions& regions, std::vector<int>& labels, const std::optional<Plane>& table) {
  const std::vector<Rim> rims = front.rims();
  unite_pieces(rims, regions, labels);
  release_fringes(rims, regions, labels);
  std::vector<Extension> extensions;
  std::vector<int> extension_at(labels.size(), kNone);
  std::vector<Gap> gaps = gather_gaps(rims, regions, labels);
  for (Gap& gap : gaps) set_bounds(gap, front, table, regions.samples.size);
  merge_connected(gaps, regions);
  for (const Gap& gap : gaps) {
    std::map<int, std::vector<int>> shores;
    for (const int v : gap.vertices) shores[region_at(gap, front, regions, v, labels[v])].push_back(v);
    shores.erase(kNone);
    for (const auto& [r, shore] : shores) {
      const Primitive& surface = *regions.all[r].surface;
      double agreement = 0;
      for (const int v : shore) {
        agreement += dot(offset_from(surface, front.at(v)).normal, front.normal(v));
        extension_at[v] = count_of(extensions);
      }
      extensions.push_back({r, surface, agreement < 0 ? -1.0 : 1.0, Limits(gap, regions, r, front.points_of(shore))});
    }
  }
  advance(front, extensions, std::move(extension_at), regions.samples.spacing, labels);
}

}  // namespace trueup::scan
