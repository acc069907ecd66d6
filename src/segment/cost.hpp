#pragma once

#include <optional>
#include <span>

#include "segment/facets.hpp"
#include "segment/habits.hpp"

namespace trueup {

/// What some triangles stand for: a primitive seen from one side, or else a free-form face.
struct Explanation {
  std::optional<Primitive> surface;
  double sense = 1;  ///< -1 where the surface's normal points into the material.

  Vec3 outward_normal(const Vec3& point) const { return sense * offset_from(*surface, point).normal; }
};

/// A stretch of a region's border with one neighbour.
struct Border {
  int region = kNone;
  const Explanation* beyond = nullptr;
  std::vector<int> half_edges;  ///< On the region's own side.
  double length = 0;
  double crease = 0;  ///< The mean angle between the triangles on its two sides.
};

/// The length of a segmentation's description, in nats: the price of each face, and for each triangle how unlikely it
/// is that a mesher made it of that face.
class Cost {
 public:
  /// More than any move can gain elsewhere for one triangle.
  static constexpr double kHopeless = 60;
  /// A triangle that costs more has a displaced vertex.
  static constexpr double kExact = 2.5;
  /// A refit always gains a little.
  static constexpr double kLeastGain = 1;
  /// Designers seldom draw planes that meet at a slight angle.
  static constexpr double kSlightCrease = 4;
  /// For each edge of the mesh between two regions.
  static constexpr double kCut = 0.1;

  Cost(const FacetGraph& graph, const Tolerances& tolerances, Habits habits);

  double of_triangle(const Explanation& face, int triangle) const;
  /// What its neighbours fix costs nothing.
  double of_face(const Explanation& face, std::span<const Border> borders) const;

  /// Where the borders with free-form regions turn more sharply than the mesher would let an edge.
  int count_corners(std::span<const Border> borders) const;

  /// How far inside a curved surface its chords may lie.
  double depth_of_chords(const Primitive& surface) const;
  /// Whether two strips so wide, with this crease between them, may be chords of one surface.
  bool may_be_chords(double width, double other_width, double crease) const;

  /// The share of the crease at a border that the two surfaces leave unexplained: 0 where they are tangent.
  double kink_at(const Explanation& face, const Border& border) const;

  const SurfaceMesh& mesh() const { return mesh_; }
  const FacetGraph& graph() const { return graph_; }
  const Tolerances& tolerances() const { return tolerances_; }
  const Coarseness& rule() const { return habits_.rule; }
  std::span<const Axis> main_axes() const { return habits_.main_axes; }
  bool is_cut() const { return habits_.is_cut; }
  /// The standard deviation of most vertices.
  double scatter() const { return scatter_; }
  /// No vertex of a face lies farther from it, unless it lies on a chord.
  double reach() const { return tolerances_.loose; }

 private:
  double widest_step_at(const Primitive& surface, const std::array<Vec3, 3>& corners) const;
  int count_chords_at(const Explanation& face, int half_edge, double step) const;
  bool is_within_chords(const Primitive& surface, double offset) const;
  double of_free_triangle(int triangle) const;
  double of_cut_chord(const Primitive& surface, const Facet& facet) const;
  double of_vertex(double offset) const;
  double of_vertices_on_chords(const Explanation& face, int triangle, const std::array<Offset, 3>& offsets) const;
  double of_chords(const Primitive& surface, const std::array<Vec3, 3>& corners) const;
  bool is_coaxial(const Primitive& surface, const std::optional<Axis>& axis, std::span<const Vec3> outline) const;
  bool is_nearly_simpler(const Primitive& surface, std::span<const Vec3> outline) const;
  bool is_known_radius(double radius) const;

  const FacetGraph& graph_;
  const SurfaceMesh& mesh_;
  const Tolerances& tolerances_;
  Habits habits_;
  double deepest_;  ///< The depth of the chords that the part is known to have.
  double scatter_;
  double spread_;     ///< The standard deviation of the vertices that the modeller left off their faces,
  double displaced_;  ///< and what it costs to name one of them.
  double on_chord_;   ///< The same for one that a cut left on a chord.
  double parameter_;
};

}  // namespace trueup
