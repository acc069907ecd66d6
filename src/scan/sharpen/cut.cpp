#include "scan/sharpen/cut.hpp"

#include "geometry/runs.hpp"
#include "geometry/vector_tools.hpp"

namespace trueup::scan {
namespace {

/// A triangle with more than one label. Its first piece keeps its number, and the others follow each other.
struct Cut {
  int triangle = 0;
  std::array<int, 3> corners{};
  std::array<int, 3> twins{};
  int whole_side = kNone;  ///< The one whose ends have the same label.
  int first_triangle = 0;  ///< Of those that it adds.
  int first_vertex = 0;

  int count_pieces() const { return whole_side != kNone ? 3 : 6; }
  int piece(int number) const { return number == 0 ? triangle : first_triangle + number - 1; }

  /// The sides that are halved, in the order in which their middles are numbered.
  std::array<int, 3> halved_sides() const {
    return whole_side != kNone ? std::array{(whole_side + 2) % 3, (whole_side + 1) % 3, kNone} : std::array{0, 1, 2};
  }

  /// Of a halved side's two triangles, the earlier one adds its middle.
  bool adds_middle(int side) const { return side != kNone && (twins[side] == kNone || twins[side] / 3 > triangle); }

  /// The vertex that it adds on a side; for no side, the next after those.
  int vertex_on(int side) const {
    int vertex = first_vertex;
    for (const int earlier : halved_sides()) {
      if (earlier == side) break;
      vertex += adds_middle(earlier) ? 1 : 0;
    }
    return vertex;
  }

  /// The half-edges that a halved side becomes, from its start.
  std::array<int, 2> halves_of(int side) const {
    if (whole_side == kNone) return {3 * piece(2 * side), 3 * piece((2 * side + 3) % 6) + 2};
    return side == (whole_side + 1) % 3 ? std::array{3 * piece(0) + 1, 3 * piece(2) + 2}
                                        : std::array{3 * piece(2), 3 * piece(1) + 2};
  }
};

class Cutter {
 public:
  Cutter(SurfaceMesh& mesh, const std::vector<int>& labels) : mesh_(mesh), labels_(labels) {}

  std::vector<int> run() && {
    label_of_.reserve(mesh_.triangles.capacity());
    label_of_.resize(mesh_.triangles.size());
    mixed_ = select_indices(mesh_.triangle_count(), [&](int t) {
      const auto [a, b, c] = mesh_.triangles[t];
      label_of_[t] = labels_[a];
      return labels_[a] != labels_[b] || labels_[a] != labels_[c];
    });
    cuts_.resize(mixed_.size());
    parallel_each(count_of(cuts_), [&](int i) { cuts_[i] = plan(mixed_[i]); });
    make_room();
    parallel_each(count_of(cuts_), [&](int i) { make(cuts_[i]); });
    return std::move(label_of_);
  }

 private:
  Cut plan(int t) const {
    Cut cut{t, mesh_.triangles[t]};
    for (int side = 0; side < 3; ++side) {
      cut.twins[side] = mesh_.twins[3 * t + side];
      if (labels_[cut.corners[side]] == labels_[cut.corners[(side + 1) % 3]]) cut.whole_side = side;
    }
    return cut;
  }

  void make_room() {
    int triangles = mesh_.triangle_count();
    int vertices = mesh_.vertex_count();
    for (Cut& cut : cuts_) {
      cut.first_triangle = triangles;
      cut.first_vertex = vertices;
      triangles += cut.count_pieces() - 1;
      vertices = cut.vertex_on(kNone) + (cut.whole_side == kNone ? 1 : 0);
    }
    mesh_.vertices.resize(vertices);
    mesh_.triangles.resize(triangles);
    mesh_.twins.resize(3 * mesh_.triangles.size());
    mesh_.shell_of.resize(triangles);
    label_of_.resize(triangles);
  }

  /// Null if the triangle beyond that side stays whole, or there is none.
  const Cut* beyond(const Cut& cut, int side) const {
    const auto place = std::ranges::lower_bound(mixed_, cut.twins[side] / 3);
    const bool is_cut = cut.twins[side] != kNone && place != mixed_.end() && *place == cut.twins[side] / 3;
    return is_cut ? &cuts_[place - mixed_.begin()] : nullptr;
  }

  /// Links its halves to those beyond it, and returns its middle.
  int halve(const Cut& cut, int side) {
    const Cut* const other = beyond(cut, side);
    const int others_side = cut.twins[side] % 3;
    for (int half = 0; half < 2; ++half)
      mesh_.twins[cut.halves_of(side)[half]] = other != nullptr ? other->halves_of(others_side)[1 - half] : kNone;
    if (other != nullptr && !cut.adds_middle(side)) return other->vertex_on(others_side);
    mesh_.vertices[cut.vertex_on(side)] = mix(corner(cut, side), corner(cut, side + 1), 0.5);
    return cut.vertex_on(side);
  }

  const Vec3& corner(const Cut& cut, int k) const { return mesh_.vertices[cut.corners[k % 3]]; }

  /// Each piece starts at the old corner whose label it has.
  void set_piece(const Cut& cut, int number, const std::array<int, 3>& corners) {
    mesh_.triangles[cut.piece(number)] = corners;
    label_of_[cut.piece(number)] = labels_[corners[0]];
    if (number > 0) mesh_.shell_of[cut.piece(number)] = mesh_.shell_of[cut.triangle];
  }

  void link(int h, int twin) {
    mesh_.twins[h] = twin;
    if (twin != kNone) mesh_.twins[twin] = h;
  }

  void make(const Cut& cut) {
    if (cut.whole_side != kNone) return make_three(cut);
    const int centre = cut.vertex_on(kNone);
    mesh_.vertices[centre] = mean_of<Vec3>(std::array{corner(cut, 0), corner(cut, 1), corner(cut, 2)});
    const std::array middles{halve(cut, 0), halve(cut, 1), halve(cut, 2)};
    for (int k = 0; k < 3; ++k) {
      set_piece(cut, 2 * k, {cut.corners[k], middles[k], centre});
      set_piece(cut, 2 * k + 1, {cut.corners[k], centre, middles[(k + 2) % 3]});
      link(3 * cut.piece(2 * k) + 2, 3 * cut.piece(2 * k + 1));
      link(3 * cut.piece(2 * k) + 1, 3 * cut.piece((2 * k + 3) % 6) + 1);
    }
  }

  /// The first piece starts with the side that stays whole.
  void make_three(const Cut& cut) {
    const int side = cut.whole_side;
    const int ab = halve(cut, (side + 2) % 3);
    const int ca = halve(cut, (side + 1) % 3);
    set_piece(cut, 0, {cut.corners[side], cut.corners[(side + 1) % 3], ca});
    set_piece(cut, 1, {cut.corners[side], ca, ab});
    set_piece(cut, 2, {cut.corners[(side + 2) % 3], ab, ca});
    link(3 * cut.piece(0) + 2, 3 * cut.piece(1));
    link(3 * cut.piece(1) + 1, 3 * cut.piece(2) + 1);
    if (const Cut* const other = beyond(cut, side)) {
      mesh_.twins[3 * cut.triangle] = 3 * other->triangle;
    } else {
      link(3 * cut.triangle, cut.twins[side]);
    }
  }

  SurfaceMesh& mesh_;
  const std::vector<int>& labels_;
  std::vector<int> label_of_;
  std::vector<int> mixed_;  ///< The triangles to cut, rising.
  std::vector<Cut> cuts_;   ///< One for each of those.
};

}  // namespace

std::vector<int> cut_between_labels(SurfaceMesh& mesh, const std::vector<int>& labels) {
  return Cutter(mesh, labels).run();
}

}  // namespace trueup::scan
