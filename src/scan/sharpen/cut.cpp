#include "scan/sharpen/cut.hpp"

#include <cstdint>
#include <memory_resource>
#include <unordered_map>

#include "geometry/runs.hpp"
#include "geometry/vector_tools.hpp"

namespace trueup::scan {
namespace {

class Cutter {
 public:
  Cutter(SurfaceMesh& mesh, const std::vector<int>& labels) : mesh_(mesh), labels_(labels) {}

  std::vector<int> run() && {
    label_of_.reserve(mesh_.triangles.capacity());
    label_of_.resize(mesh_.triangles.size());
    const std::vector<int> mixed = select_indices(mesh_.triangle_count(), [&](int t) {
      const auto [a, b, c] = mesh_.triangles[t];
      label_of_[t] = labels_[a];
      return labels_[a] != labels_[b] || labels_[a] != labels_[c];
    });
    for (const int t : mixed) cut(t);
    return std::move(label_of_);
  }

 private:
  using Pieces = std::vector<std::array<int, 3>>;

  static uint64_t key_of(int from, int to) { return static_cast<uint64_t>(from) << 32U | static_cast<uint64_t>(to); }

  /// By half-edge, since a repaired mesh may join two vertices twice.
  int middle_of(int h) {
    if (const auto known = middles_.extract(h)) return known.mapped();
    middles_[mesh_.twins[h]] = mesh_.vertex_count();
    mesh_.vertices.push_back(mix(mesh_.vertices[mesh_.from(h)], mesh_.vertices[mesh_.to(h)], 0.5));
    return mesh_.vertex_count() - 1;
  }

  /// Each piece starts at the old corner whose label it has, and the first with the side that stays whole.
  Pieces three_pieces(int whole_side) {
    const int b = mesh_.from(whole_side);
    const int c = mesh_.to(whole_side);
    const int a = mesh_.from(SurfaceMesh::previous(whole_side));
    const int ab = middle_of(SurfaceMesh::previous(whole_side));
    const int ca = middle_of(SurfaceMesh::next(whole_side));
    return {{b, c, ca}, {b, ca, ab}, {a, ab, ca}};
  }

  Pieces six_pieces(int t) {
    const auto [a, b, c] = mesh_.triangles[t];
    const int ab = middle_of(3 * t);
    const int bc = middle_of(3 * t + 1);
    const int ca = middle_of(3 * t + 2);
    const int centre = mesh_.vertex_count();
    mesh_.vertices.push_back(mean_of<Vec3>(mesh_.corners(t)));
    return {{a, ab, centre}, {a, centre, ca}, {b, bc, centre}, {b, centre, ab}, {c, ca, centre}, {c, centre, bc}};
  }

  void cut(int whole) {
    int side = kNone;
    for (int h = 3 * whole; h < 3 * whole + 3; ++h)
      if (labels_[mesh_.from(h)] == labels_[mesh_.to(h)]) side = h;
    const int beyond = side != kNone ? mesh_.twins[side] : kNone;
    int t = whole;
    for (const auto& piece : side != kNone ? three_pieces(side) : six_pieces(whole)) {
      if (t == mesh_.triangle_count()) {
        mesh_.triangles.emplace_back();
        mesh_.twins.resize(mesh_.twins.size() + 3);
        mesh_.shell_of.push_back(mesh_.shell_of[whole]);
        label_of_.emplace_back();
      }
      mesh_.triangles[t] = piece;
      label_of_[t] = labels_[piece[0]];
      for (int h = 3 * t; h < 3 * t + 3; ++h) link(h, h == 3 * whole && side != kNone ? beyond : partner_of(h));
      t = mesh_.triangle_count();
    }
  }

  /// kNone if it is still to come.
  int partner_of(int h) {
    if (const auto twin = unpaired_.extract(key_of(mesh_.to(h), mesh_.from(h)))) return twin.mapped();
    unpaired_[key_of(mesh_.from(h), mesh_.to(h))] = h;
    return kNone;
  }

  void link(int h, int twin) {
    mesh_.twins[h] = twin;
    if (twin != kNone) mesh_.twins[twin] = h;
  }

  SurfaceMesh& mesh_;
  const std::vector<int>& labels_;
  std::vector<int> label_of_;
  std::pmr::monotonic_buffer_resource pool_;
  std::pmr::unordered_map<int, int> middles_{&pool_};
  std::pmr::unordered_map<uint64_t, int> unpaired_{&pool_};
};

}  // namespace

std::vector<int> cut_between_labels(SurfaceMesh& mesh, const std::vector<int>& labels) {
  return Cutter(mesh, labels).run();
}

}  // namespace trueup::scan
