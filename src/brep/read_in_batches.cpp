#include "brep/read_in_batches.hpp"

#include <map>

#include "brep/write_step.hpp"
#include "geometry/point_index.hpp"
#include "geometry/repair/disjoint_sets.hpp"
#include "model/edge_curves.hpp"

namespace trueup {
namespace {

constexpr size_t kCrowd = 64;
constexpr size_t kHolesInBatch = 24;

/// The faces behind inner loops of crowded planes, and those loops by face and number.
struct Tunnel {
  std::vector<FaceId> faces;
  std::vector<std::pair<FaceId, int>> loops;
};

struct Ball {
  Vec3 centre;
  double radius = 0;
};

Ball ball_about(const Part& part, const Loop& loop) {
  std::vector<Vec3> points;
  for (const Coedge& coedge : loop) std::ranges::copy(sample_edge(part.edges[coedge.edge]), std::back_inserter(points));
  Ball ball{mean_of<Vec3>(points)};
  for (const Vec3& point : points) ball.radius = std::max(ball.radius, norm(point - ball.centre));
  ball.radius += part.precision.loose;
  return ball;
}

class Batcher {
 public:
  explicit Batcher(const Part& part) : part_(part), main_(part.faces.size()), groups_(part.faces.size() + 1) {}

  bool is_crowded(FaceId id) const {
    const Face& face = part_.faces[id];
    return face.loops.size() > kCrowd && face.primitive && is_plane(*face.primitive);
  }

  /// The first is all that stays in every batch.
  std::vector<Tunnel> tunnels() {
    for (const Edge& edge : part_.edges)
      if (edge.right && !is_crowded(edge.left) && !is_crowded(edge.right))
        groups_.join(edge.left.index, edge.right.index);
    for (const FaceId id : part_.faces.ids())
      if (is_crowded(id)) join_loops(id);
    std::map<int, int> tunnel_of{{groups_.find(main_), 0}};
    std::vector<Tunnel> all(1);
    for (const FaceId id : part_.faces.ids())
      for (int i = 0; is_crowded(id) && i < count_of(part_.faces[id].loops); ++i) {
        const auto [entry, is_new] =
            tunnel_of.try_emplace(groups_.find(behind(id, part_.faces[id].loops[i][0])), count_of(all));
        if (is_new) all.emplace_back();
        all[entry->second].loops.emplace_back(id, i);
      }
    for (const FaceId id : part_.faces.ids())
      all[tunnel_of.try_emplace(groups_.find(id.index), 0).first->second].faces.push_back(id);
    return all;
  }

 private:
  int behind(FaceId face, const Coedge& coedge) const {
    const FaceId other = part_.edges[coedge.edge].other_than(face);
    return other && !is_crowded(other) ? other.index : main_;
  }

  void join_loops(FaceId id) {
    const std::vector<Loop>& loops = part_.faces[id].loops;
    std::vector<Ball> balls;
    std::vector<Vec3> centres;
    for (const Loop& loop : loops) {
      for (const Coedge& coedge : loop) groups_.join(behind(id, loop[0]), behind(id, coedge));
      centres.push_back(balls.emplace_back(ball_about(part_, loop)).centre);
    }
    const auto outer = std::ranges::max_element(balls, {}, &Ball::radius) - balls.begin();
    groups_.join(main_, id.index);
    groups_.join(main_, behind(id, loops[outer][0]));
    // The larger of two balls that meet has the other's centre within twice its radius.
    const PointIndex index(centres);
    for (int i = 0; i < count_of(loops); ++i) {
      std::vector<int> near(4);
      while (i != outer && index.nearest(centres[i], near).size() == near.size() &&
             norm(centres[near.back()] - centres[i]) < 2 * balls[i].radius)
        near.resize(2 * near.size());
      for (const int other : i != outer ? index.nearest(centres[i], near) : std::span<int>{})
        if (other != outer && norm(centres[other] - centres[i]) < balls[i].radius + balls[other].radius)
          groups_.join(behind(id, loops[i][0]), behind(id, loops[other][0]));
    }
  }

  const Part& part_;
  int main_;
  repair::DisjointSets groups_;
};

ReadBack read_some(const Batcher& batcher, const Part& part, std::span<const Frame> frames, const View& view,
                   const Tunnel& some) {
  Part piece{part.mesh, part.precision};
  std::map<FaceId, FaceId> faces;
  std::vector<Frame> own_frames;
  for (const FaceId id : some.faces) {
    const Face& face = part.faces[id];
    faces[id] = piece.faces.add({face.patch,
                                 face.shell,
                                 face.primitive,
                                 face.spline,
                                 face.reversed,
                                 face.is_facet,
                                 {},
                                 batcher.is_crowded(id) ? std::vector<Loop>{} : face.loops});
    own_frames.push_back(frames[id.index]);
  }
  for (const auto& [id, loop] : some.loops) piece.faces[faces[id]].loops.push_back(part.faces[id].loops[loop]);
  std::map<EdgeId, EdgeId> edges;
  std::map<CornerId, CornerId> corners;
  for (Face& face : piece.faces)
    for (Loop& loop : face.loops)
      for (Coedge& coedge : loop) {
        if (!edges.contains(coedge.edge)) {
          Edge edge = part.edges[coedge.edge];
          for (FaceId* side : {&edge.left, &edge.right}) *side = faces[*side];
          for (CornerId* end : {&edge.from, &edge.to})
            *end = corners.contains(*end) ? corners[*end] : corners[*end] = piece.corners.add(part.corners[*end]);
          edges[coedge.edge] = piece.edges.add(std::move(edge));
        }
        coedge.edge = edges[coedge.edge];
      }
  return read_back(write_step(piece, own_frames, std::vector<std::string>(own_frames.size()), "batch", view),
                   part.precision.size);
}

/// `bare` is the part with no tunnels, and its faces come first in `read`.
void add_findings(const ReadBack& bare, const ReadBack& read, std::span<const FaceId> faces, ReadBack& whole) {
  whole.valid &= read.valid && read.volumes.size() == bare.volumes.size() && read.faces.size() == faces.size();
  for (size_t i = 0; i < std::min(read.volumes.size(), bare.volumes.size()); ++i)
    whole.volumes[i] += read.volumes[i] - bare.volumes[i];
  for (size_t i = 0; i < std::min(read.faces.size(), faces.size()); ++i) {
    ReadBack::Face& face = whole.faces[faces[i].index];
    const ReadBack::Face& found = read.faces[i];
    const double area = i < bare.faces.size() ? face.area + found.area - bare.faces[i].area : found.area;
    const double gap = std::max(face.gap, found.gap);
    if (i >= bare.faces.size() || (face.valid && face.free_edges.empty())) face = found;
    face.area = area;
    face.gap = gap;
  }
}

}  // namespace

std::optional<ReadBack> read_back_in_batches(const Part& part, std::span<const Frame> frames, const View& view) {
  Batcher batcher(part);
  if (std::ranges::none_of(part.faces.ids(), [&](FaceId id) { return batcher.is_crowded(id); })) return std::nullopt;
  const std::vector<Tunnel> tunnels = batcher.tunnels();
  const ReadBack bare = read_some(batcher, part, frames, view, tunnels[0]);
  if (bare.faces.size() != tunnels[0].faces.size()) return std::nullopt;
  ReadBack whole = bare;
  whole.faces.assign(part.faces.size(), {});
  for (size_t i = 0; i < bare.faces.size(); ++i) whole.faces[tunnels[0].faces[i].index] = bare.faces[i];
  // What stays is read with every batch, so a batch is at least as large.
  const size_t batch_size = std::max(kHolesInBatch, tunnels[0].faces.size());
  for (size_t first = 1; first < tunnels.size(); first += batch_size) {
    Tunnel batch = tunnels[0];
    for (const Tunnel& tunnel : std::span(tunnels).subspan(first, std::min(batch_size, tunnels.size() - first))) {
      batch.faces.insert(batch.faces.end(), tunnel.faces.begin(), tunnel.faces.end());
      batch.loops.insert(batch.loops.end(), tunnel.loops.begin(), tunnel.loops.end());
    }
    add_findings(bare, read_some(batcher, part, frames, view, batch), batch.faces, whole);
  }
  return whole;
}

}  // namespace trueup
