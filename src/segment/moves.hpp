#pragma once

#include "segment/partition.hpp"

namespace trueup {

/// A change to a partition, and by how much it lowers the cost.
struct Move {
  double gain = 0;
  std::vector<int> regions;    ///< That lose triangles.
  std::vector<int> triangles;  ///< In order.
  Explanation face;        ///< Of a new region, which gets those that have no heir. With none, each facet is a plane.
  std::vector<int> heirs;  ///< By triangle, or none at all.
};

/// Finds the moves that start from one region, and counts its work.
class MoveFinder {
 public:
  MoveFinder(const Partition& partition, const Cost& cost) : partition_(partition), cost_(cost), mesh_(cost.mesh()) {}

  /// Its neighbours' surfaces spread into it, and take all.
  Move dissolve(int region) const;
  /// They take what they explain, and the rest gets another surface.
  Move pare(int region);
  /// A free-form neighbour takes it.
  Move give_up(int region) const;
  /// It gets another surface.
  Move retype(int region, bool is_new);
  /// It and a neighbour become one face, which grows on.
  Move unite(int region, const Border& border);
  /// A primitive grows in a free-form region, from one of its triangles.
  Move carve(int start);

  /// The facet of a triangle and two beside it become sides of one polygon, which grows on.
  Move wrap(int triangle);

  /// A band between the creases of a sphere or torus, whose chords are too coarse, gets a surface of its own.
  Move slice(int region);

  /// The largest facet of a free-form region becomes a plane.
  Move peel(int region) const;
  /// Each facet becomes a plane: in a part that was cut those of a free-form region, and in others those of a
  /// primitive with sharp creases.
  Move shatter(int region) const;

  /// In triangles fitted.
  std::int64_t work() const { return work_; }

 private:
  struct Growth;

  /// A region with fewer triangles may owe its type to chance.
  static constexpr size_t kFewTriangles = 16;
  /// The kink beyond which two neighbours are not tangent.
  static constexpr double kKinked = 0.25;
  /// A search of every type costs as much as refitting so many triangles.
  static constexpr int kWideWork = 400;

  /// The neighbours take the triangles that cost them at most `dearest`, the cheapest first, while the gain lasts.
  Move share_out(int region, double dearest) const;
  bool fit(Growth& growth, std::span<const Primitive> starts, bool widely, double advance);
  void take_region(Growth& growth, int region) const;
  bool flood(Growth& growth) const;
  bool reach_out(Growth& growth);
  Move grow(Growth growth);
  double cost_before(const Growth& growth) const;
  double cost_of_rest(int region, std::span<const int> taken) const;
  bool is_blend(int region) const;
  bool is_polyhedral(std::span<const int> triangles) const;
  double cost_as_planes(std::span<const int> triangles) const;
  double cost_of_pieces(int region, std::span<const int> taken) const;
  bool may_continue(const Border& border) const;
  bool is_beyond_moving(size_t holding, double misfit, size_t more) const;
  bool lies_near(int region, const std::optional<Primitive>& surface) const;

  const Partition& partition_;
  const Cost& cost_;
  const SurfaceMesh& mesh_;
  std::int64_t work_ = 0;
};

}  // namespace trueup
