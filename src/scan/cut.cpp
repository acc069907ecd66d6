#include "scan/cut.hpp"

#include <cstdint>
#include <unordered_map>

#include "geometry/vector_tools.hpp"

namespace trueup::scan {
namespace {

class Cutter {
 public:
  Cutter(SurfaceMesh& mesh, const std::vector<int>& labels) : mesh_(mesh), labels_(labels) {}

  std::vector<int> run() && {
    std::vector<int> mixed;
    label_of_.reserve(mesh_.triangles.size());
    for (int t = 0; t < mesh_.triangle_count(); ++t) {
      const auto [a, b, c] = mesh_.triangles[t];
      label_of_.push_back(labels_[a]);
      if (labels_[a] != labels_[b] || labels_[a] != labels_[c]) mixed.push_back(t);
    }
    for (const int t : mixed)
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (labels_[mesh_.from(h)] == labels_[mesh_.to(h)] && mesh_.twins[h] != kNone && !is_mixed(mesh_.across(h)))
          unpaired_[key_of(mesh_.to(h), mesh_.from(h))] = mesh_.twins[h];
    for (const int t : mixed) cut(t);
    return std::move(label_of_);
  }

 private:
  static uint64_t key_of(int from, int to) { return static_cast<uint64_t>(from) << 32U | static_cast<uint64_t>(to); }

  bool is_mixed(int t) const {
    const auto [a, b, c] = mesh_.triangles[t];
    return labels_[a] != labels_[b] || labels_[a] != labels_[c];
  }

  int middle(int a, int b) {
    const auto [entry, is_new] = middles_.try_emplace(key_of(std::min(a, b), std::max(a, b)), mesh_.vertex_count());
    if (is_new) mesh_.vertices.push_back(mix(mesh_.vertices[a], mesh_.vertices[b], 0.5));
    return entry->second;
  }

  /// Each piece starts at the old corner whose label it has.
  std::vector<std::array<int, 3>> pieces_of(std::array<int, 3> corners) {
    for (int turn = 0; turn < 3; ++turn, std::ranges::rotate(corners, corners.begin() + 1))
      if (const auto [a, b, c] = corners; labels_[b] == labels_[c])
        return {{a, middle(a, b), middle(a, c)}, {b, c, middle(a, c)}, {b, middle(a, c), middle(a, b)}};
    const auto [a, b, c] = corners;
    const int centre = mesh_.vertex_count();
    mesh_.vertices.push_back((mesh_.vertices[a] + mesh_.vertices[b] + mesh_.vertices[c]) / 3);
    return {{a, middle(a, b), centre}, {a, centre, middle(a, c)}, {b, middle(b, c), centre},
            {b, centre, middle(a, b)}, {c, middle(a, c), centre}, {c, centre, middle(b, c)}};
  }

  void cut(int whole) {
    int t = whole;
    for (const auto& piece : pieces_of(mesh_.triangles[whole])) {
      if (t == mesh_.triangle_count()) {
        mesh_.triangles.emplace_back();
        mesh_.twins.resize(mesh_.twins.size() + 3);
        mesh_.shell_of.push_back(mesh_.shell_of[whole]);
        label_of_.emplace_back();
      }
      mesh_.triangles[t] = piece;
      label_of_[t] = labels_[piece[0]];
      for (int h = 3 * t; h < 3 * t + 3; ++h) {
        const auto twin = unpaired_.extract(key_of(mesh_.to(h), mesh_.from(h)));
        mesh_.twins[h] = twin ? twin.mapped() : kNone;
        (twin ? mesh_.twins[twin.mapped()] : unpaired_[key_of(mesh_.from(h), mesh_.to(h))]) = h;
      }
      t = mesh_.triangle_count();
    }
  }

  SurfaceMesh& mesh_;
  const std::vector<int>& labels_;
  std::vector<int> label_of_;
  std::unordered_map<uint64_t, int> middles_;
  std::unordered_map<uint64_t, int> unpaired_;
};

}  // namespace

std::vector<int> cut_between_labels(SurfaceMesh& mesh, const std::vector<int>& labels) {
  return Cutter(mesh, labels).run();
}

}  // namespace trueup::scan
