#include "geometry/repair/shells.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include "geometry/box_tree.hpp"
#include "geometry/disjoint_sets.hpp"
#include "geometry/runs.hpp"

namespace trueup::repair {
namespace {

/// An open shell is a scrap if it has this few triangles, and this small a share of the closed shells' area.
constexpr size_t kScrapTriangles = 4;
constexpr double kScrapAreaShare = 0.01;

/// How many points of a shell must be found inside another.
constexpr size_t kProbes = 16;

/// Oblique, so that rays miss the edges of a part drawn along the axes.
constexpr std::array<Vec3, 3> kRayDirections{
    {{0.5377, 0.3188, 0.7805}, {-0.7254, 0.6715, 0.1514}, {0.2939, -0.7873, -0.5420}}};

struct Measures {
  std::vector<int> triangles;
  Box box;
  double area = 0;
  double volume = 0;  ///< Signed.
};

std::vector<Measures> measure_shells(const Draft& draft) {
  std::vector<Measures> shells(draft.shells.size());
  for (size_t s = 0; std::vector<int> & triangles : group_indices(draft.shell_of, static_cast<int>(shells.size())))
    shells[s++].triangles = std::move(triangles);
  for (Measures& shell : shells) {
    const auto parts = map_runs(static_cast<int>(shell.triangles.size()), [&](const Run& run) {
      Measures part;
      for (const int t : std::span(shell.triangles).subspan(run.begin, run.end - run.begin)) {
        for (const Vec3& p : draft.corners(t)) part.box.add(p);
        part.area += norm(draft.area_vector(t));
        part.volume += draft.cone_volume(t, draft.vertices[draft.from(3 * shell.triangles[0])]) / 6;
      }
      return part;
    });
    for (const Measures& part : parts) {
      shell.box.add(part.box.low);
      shell.box.add(part.box.high);
      shell.area += part.area;
      shell.volume += part.volume;
    }
  }
  return shells;
}

bool segment_meets_triangle(const Vec3& p, const Vec3& q, const std::array<Vec3, 3>& corners) {
  const auto& [a, b, c] = corners;
  const Vec3 normal = cross(b - a, c - a);
  const double start = dot(p - a, normal);
  const double end = dot(q - a, normal);
  if (start * end > 0 || start == end) return false;
  const auto side = [&](const Vec3& u, const Vec3& v) { return dot(q - p, cross(u - p, v - p)); };
  const auto [least, most] = std::minmax({side(a, b), side(b, c), side(c, a)});
  return least >= 0 || most <= 0;
}

/// Tells which closed shell lies in which.
class Containment {
 public:
  Containment(const Draft& draft, const std::vector<Measures>& shells, double rounding)
      : draft_(draft), shells_(shells), rounding_(rounding), batches_(shells.size()) {}

  /// A shell that the file orients against the outer one is meant to be nested, and may touch it.
  /// One that it orients alike is another body, unless it floats clear inside.
  bool encloses(int outer, int inner, Nesting nesting) {
    if (shells_[inner].box.grown(2 * rounding_).contains(shells_[outer].box)) return false;
    if (!probes_inside(outer, inner)) return false;
    if (shells_[outer].volume * shells_[inner].volume < 0) return true;
    return nesting == Nesting::by_place && !meet(inner, outer);
  }

  bool holds(int outer, int inner) {
    return shells_[outer].box.grown(2 * rounding_).contains(shells_[inner].box) && probes_inside(outer, inner);
  }

  bool meet(int a, int b) { return edges_meet(a, b) || edges_meet(b, a); }

 private:
  /// A tree over batches of triangles that follow each other and lie together, as a scan's do. That of a million single
  /// ones takes far longer to build than a few scraps' rays do.
  struct Batches {
    std::vector<int> starts;
    BoxTree tree;
  };

  const Batches& batches_of(int shell) {
    constexpr int kLongestBatch = 32;
    constexpr double kWidestBatch = 0.1;  // of the shell's diagonal
    auto& slot = batches_[shell];
    if (slot) return *slot;
    const std::vector<int>& triangles = shells_[shell].triangles;
    const double widest = kWidestBatch * shells_[shell].box.diagonal();
    std::vector<int> starts;
    std::vector<Box> boxes;
    for (int i = 0; i < std::ssize(triangles); ++i) {
      Box own;
      for (const Vec3& p : draft_.corners(triangles[i])) own.add(p);
      own = own.grown(rounding_);
      Box joint = boxes.empty() ? own : boxes.back();
      joint.add(own.low);
      joint.add(own.high);
      if (!boxes.empty() && i - starts.back() < kLongestBatch && joint.diagonal() < widest) {
        boxes.back() = joint;
      } else {
        starts.push_back(i);
        boxes.push_back(own);
      }
    }
    starts.push_back(static_cast<int>(triangles.size()));
    return slot.emplace(Batches{std::move(starts), BoxTree(boxes)});
  }

  int crossings(int shell, const Vec3& p, const Vec3& q) {
    int count = 0;
    const Batches& batches = batches_of(shell);
    batches.tree.search([&](const Box& box) { return box.meets_segment(p, q); },
                        [&](int batch) {
                          for (int i = batches.starts[batch]; i < batches.starts[batch + 1]; ++i)
                            if (segment_meets_triangle(p, q, draft_.corners(shells_[shell].triangles[i]))) ++count;
                        });
    return count;
  }

  /// By the majority of three rays, since one that grazes an edge counts wrongly.
  bool inside(int shell, const Vec3& p) {
    const double reach = 2 * shells_[shell].box.diagonal();
    return std::ranges::count_if(kRayDirections, [&](const Vec3& direction) {
             return crossings(shell, p, p + reach * direction) % 2 == 1;
           }) >= 2;
  }

  /// The probes stand just within the inner shell, so that a face shared with the outer one decides nothing.
  bool probes_inside(int outer, int inner) {
    const Measures& shell = shells_[inner];
    const double depth = std::copysign(2 * rounding_, shell.volume);
    for (size_t i = 0; i < shell.triangles.size(); i += 1 + shell.triangles.size() / kProbes) {
      const auto [a, b, c] = draft_.corners(shell.triangles[i]);
      if (!inside(outer, (a + b + c) / 3 - depth * normalized(cross(b - a, c - a)))) return false;
    }
    return true;
  }

  /// Edges are lengthened by the rounding, so that ending on the other shell counts.
  bool edges_meet(int shell, int other) {
    for (const int t : shells_[shell].triangles) {
      for (int h = 3 * t; h < 3 * t + 3; ++h) {
        if (h > draft_.twins[h]) continue;
        const Vec3 extra = 2 * rounding_ * normalized(draft_.edge_vector(h));
        if (crossings(other, draft_.vertices[draft_.from(h)] - extra, draft_.vertices[draft_.to(h)] + extra) > 0) {
          return true;
        }
      }
    }
    return false;
  }

  const Draft& draft_;
  const std::vector<Measures>& shells_;
  double rounding_;
  std::vector<std::optional<Batches>> batches_;  ///< By shell, built when first needed.
};

/// The closed shells, largest first, so that each comes after all that can enclose it.
std::vector<int> closed_by_volume(const Draft& draft, const std::vector<Measures>& shells) {
  std::vector<int> order;
  for (int s = 0; s < std::ssize(shells); ++s) {
    if (draft.shells[s].closed) order.push_back(s);
  }
  std::ranges::stable_sort(order, std::greater{}, [&](int s) { return std::abs(shells[s].volume); });
  return order;
}

void find_voids(Draft& draft, const std::vector<Measures>& shells, double rounding, Nesting nesting) {
  const std::vector<int> order = closed_by_volume(draft, shells);
  std::vector<Box> boxes(order.size());
  std::ranges::transform(order, boxes.begin(), [&](int s) { return shells[s].box.grown(2 * rounding); });
  const BoxTree tree(boxes);
  Containment containment(draft, shells, rounding);
  for (int rank = 1; rank < std::ssize(order); ++rank) {
    const int inner = order[rank];
    std::vector<int> around;
    tree.search([&](const Box& box) { return box.contains(shells[inner].box); },
                [&](int other) {
                  if (other < rank) around.push_back(other);
                });
    std::ranges::sort(around, std::greater{});
    const auto parent =
        std::ranges::find_if(around, [&](int other) { return containment.encloses(order[other], inner, nesting); });
    if (parent != around.end() && draft.shells[order[*parent]].void_of == kNone) {
      draft.shells[inner].void_of = order[*parent];
    }
  }
}

}  // namespace

bool drop_empty_shells(Draft& draft, double rounding) {
  const std::vector<Measures> shells = measure_shells(draft);
  const auto has_volume = [&](size_t s) { return 2 * std::abs(shells[s].volume) > rounding * shells[s].area; };
  double closed_area = 0;
  for (size_t s = 0; s < shells.size(); ++s) {
    if (draft.shells[s].closed && has_volume(s)) closed_area += shells[s].area;
  }
  const int before = draft.triangle_count();
  for (size_t s = 0; s < shells.size(); ++s) {
    const Measures& shell = shells[s];
    const bool scrap = shell.triangles.size() <= kScrapTriangles && shell.area < kScrapAreaShare * closed_area;
    const bool has_area = 2 * shell.area > rounding * shell.box.diagonal();
    if (draft.shells[s].closed ? has_volume(s) : has_area && !scrap) continue;
    for (const int t : shell.triangles) draft.drop(t);
  }
  draft.compact();
  return draft.triangle_count() < before;
}

void nest_shells(Draft& draft, double rounding, Nesting nesting) {
  const std::vector<Measures> shells = measure_shells(draft);
  find_voids(draft, shells, rounding, nesting);
  for (size_t s = 0; s < shells.size(); ++s) {
    const bool is_void = draft.shells[s].void_of != kNone;
    if (!draft.shells[s].closed || (shells[s].volume < 0) == is_void) continue;
    for (const int t : shells[s].triangles) draft.reverse(t);
  }
}

std::vector<std::pair<int, int>> find_meeting_bodies(const Draft& draft, std::span<const int> materials,
                                                     double rounding, Nesting nesting) {
  const auto is_body = [](const SurfaceMesh::Shell& shell) { return shell.closed && shell.void_of == kNone; };
  if (std::ranges::count_if(draft.shells, is_body) < 2) return {};
  const std::vector<Measures> shells = measure_shells(draft);
  std::vector<Box> boxes(shells.size());
  std::ranges::transform(shells, boxes.begin(), [&](const Measures& shell) { return shell.box.grown(2 * rounding); });
  const BoxTree tree(boxes);
  Containment containment(draft, shells, rounding);
  const auto material_of = [&](int shell) {
    const int input = draft.origins[shells[shell].triangles[0]].input;
    return input == kNone || materials.empty() ? 0 : materials[input];
  };
  // One pair is enough to tie a body to those that it meets.
  DisjointSets tied(shells.size());
  std::vector<std::pair<int, int>> pairs;
  for (int a = 0; a < std::ssize(shells); ++a)
    tree.search([&](const Box& box) { return is_body(draft.shells[a]) && box.meets(boxes[a]); },
                [&](int b) {
                  if (b > a && is_body(draft.shells[b]) && material_of(a) == material_of(b) &&
                      tied.find(a) != tied.find(b) &&
                      (containment.meet(a, b) ||
                       (nesting == Nesting::by_orientation && (containment.holds(a, b) || containment.holds(b, a)))) &&
                      tied.join(a, b))
                    pairs.emplace_back(a, b);
                });
  return pairs;
}

}  // namespace trueup::repair
