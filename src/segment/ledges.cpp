#include "segment/ledges.hpp"

#include <set>

#include "geometry/intersect.hpp"

namespace trueup {
namespace {

/// In sags: how far a chord reaches, and how far an edge may move once the ledge is gone.
constexpr double kChordZone = 1.3;
constexpr double kEdgeMove = 3;
/// A curved region of so many triangles is a face of its own if it stands at a crease, as a small chamfer does.
constexpr size_t kFewestTriangles = 7;

class LedgeCloser {
 public:
  LedgeCloser(Partition& partition, const Cost& cost, int host, double sag)
      : partition_(partition),
        cost_(cost),
        mesh_(cost.mesh()),
        host_(host),
        surface_(*partition[host].face.surface),
        zone_(kChordZone * sag) {}

  bool run() {
    std::vector<int> taken;
    for (const Border& border : partition_[host_].borders)
      if (const std::vector<int> ledge = ledge_from(border); !ledge.empty() && is_needless(ledge))
        taken.insert(taken.end(), ledge.begin(), ledge.end());
    for (const int t : taken) partition_.give(t, host_);
    return !taken.empty();
  }

 private:
  bool is_within_chords(int triangle) const {
    // Only a saddle's chords lie on both sides of it.
    const double above = std::holds_alternative<Torus>(surface_) ? zone_ : cost_.reach();
    const auto corners = mesh_.corners(triangle);
    return std::ranges::all_of(std::array{corners[0], corners[1], corners[2], mean_of<Vec3>(corners)},
                               [&](const Vec3& point) {
                                 const double offset = offset_from(surface_, point).distance;
                                 return offset > -zone_ && offset < above;
                               });
  }

  bool is_debris(const Border& border) const {
    const Partition::Region& region = partition_[border.region];
    const bool is_round = region.face.surface && !is_plane(*region.face.surface);
    if (is_round && region.triangles.size() >= kFewestTriangles && !faces_along(region)) return false;
    return std::ranges::all_of(region.triangles, [&](int t) { return is_within_chords(t); });
  }

  bool faces_along(const Partition::Region& region) const {
    const Vec3 point = mean_of<Vec3>(mesh_.corners(region.triangles[0]));
    return angle_between(region.face.outward_normal(point), partition_[host_].face.outward_normal(point)) <
           cost_.rule().step;
  }

  /// The sorted triangles of the regions within the chords that hang together beyond a border.
  std::vector<int> ledge_from(const Border& first) {
    std::vector<const Border*> queue{&first};
    std::vector<int> triangles;
    for (size_t i = 0; i < queue.size(); ++i) {
      if (queue[i]->region == host_ || !seen_.insert(queue[i]->region).second || !is_debris(*queue[i])) continue;
      const Partition::Region& region = partition_[queue[i]->region];
      triangles.insert(triangles.end(), region.triangles.begin(), region.triangles.end());
      for (const Border& border : region.borders) queue.push_back(&border);
    }
    std::ranges::sort(triangles);
    return triangles;
  }

  /// How far a border lies from the surface beyond it.
  double sag_along(const Border& border) const {
    double sag = 0;
    for (const int h : border.beyond->surface ? border.half_edges : std::vector<int>{}) {
      const Vec3& start = mesh_.vertices[mesh_.from(h)];
      const std::array points{start, mix(start, mesh_.vertices[mesh_.to(h)], 0.5)};
      sag = std::max(sag, largest_distance(*border.beyond->surface, points));
    }
    return sag;
  }

  /// It must hold a step, and lie between curved faces. The end of a thin wall does too, but its sides do not meet.
  bool is_needless(std::span<const int> ledge) const {
    const auto stands_across = [&](int t) {
      const Vec3 normal = partition_[host_].face.outward_normal(mesh_.corners(t)[0]);
      return angle_between(normal, mesh_.area_vector(t)) > cost_.tolerances().widest_step;
    };
    if (std::ranges::none_of(ledge, stands_across)) return false;
    const double depth = largest_distance(surface_, mesh_.points_of(ledge));
    // A step with all its corners on the surface is a true face between two arcs, unless it has no width either.
    const auto is_wide_step = [&](int t) {
      return stands_across(t) && 2 * norm(mesh_.area_vector(t)) > cost_.reach() * mesh_.longest_edge(t);
    };
    if (depth <= cost_.reach() && std::ranges::any_of(ledge, is_wide_step)) return false;
    const std::vector<Border> borders = partition_.borders_of(ledge);
    double sag = 0;
    for (const Border& border : borders) sag = std::max(sag, sag_along(border));
    // It is no deeper than the chords on its two sides.
    if (depth > 2 * sag + cost_.reach()) return false;
    return std::ranges::all_of(borders, [&](const Border& border) {
      const auto is_on_host = [&](int h) {
        return distance_to(surface_, mesh_.vertices[mesh_.from(h)]) <= cost_.reach();
      };
      if (border.region == host_ || std::ranges::all_of(border.half_edges, is_on_host)) return true;
      if (!border.beyond->surface || is_plane(*border.beyond->surface)) return border.length < kEdgeMove * zone_;
      const std::array both{surface_, *border.beyond->surface};
      return std::ranges::all_of(border.half_edges, [&](int h) {
        const Vec3& start = mesh_.vertices[mesh_.from(h)];
        const Vec3 point = onto_all(both, projected(both[1], start), cost_.reach());
        return gap_at(both, point) <= cost_.reach() && norm(point - start) <= kEdgeMove * zone_;
      });
    });
  }

  Partition& partition_;
  const Cost& cost_;
  const SurfaceMesh& mesh_;
  int host_;
  Primitive surface_;
  double zone_;
  std::set<int> seen_;
};

}  // namespace

void close_ledges(Partition& partition, const Cost& cost, double sag) {
  std::vector<int> hosts;
  for (int r = 0; r < partition.size(); ++r)
    if (const auto& surface = partition[r].face.surface; surface && !is_plane(*surface)) hosts.push_back(r);
  std::ranges::stable_sort(hosts, std::greater{}, [&](int r) { return partition[r].triangles.size(); });
  for (const int host : hosts)
    if (LedgeCloser(partition, cost, host, sag).run()) partition.settle();
}

}  // namespace trueup
