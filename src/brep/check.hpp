#pragma once

#include <set>

#include "brep/box_index.hpp"
#include "brep/fault.hpp"
#include "brep/shapes.hpp"

namespace trueup::brep {

/// What has been changed, added or erased in a solid.
struct Touched {
  std::vector<FaceId> faces;
  std::vector<EdgeId> edges;
  std::vector<CornerId> corners;
  bool has_new_surface = true;  ///< Else faces have changed only where their edges have.
};

/// Checks a solid, and keeps its findings up to date as that changes.
class Check {
 public:
  /// Edges and corners may lie `widest_gap` off their faces. Every face must have its surface.
  Check(const Solid& solid, double widest_gap);

  /// Looks again, only at what was touched and what that may meet.
  void update(Touched touched);

  /// With the near misses, in an order that does not depend on the threads.
  const std::vector<Fault>& faults() const { return faults_; }
  /// Without them.
  int fault_count() const;

  /// The farthest that an edge or a corner lies from one of its faces.
  double gap() const;
  /// Of the closed bodies, less their voids.
  double volume() const;
  double area(FaceId face) const { return shapes_.faces[face.index] ? shapes_[face].outline.mass().area : 0; }
  /// Whether an update has touched a face since the first check.
  bool was_changed(FaceId face) const { return changed_.contains(face); }
  const Shapes& shapes() const { return shapes_; }
  /// So far, in evaluations of a primitive.
  std::int64_t work() const { return shapes_.work; }

 private:
  Box region_of(const Touched& touched) const;
  void link_corners(std::span<const EdgeId> edges);
  void widen(Touched& touched) const;
  bool check_topology(FaceId id);
  void shape_faces(std::span<const FaceId> faces);
  void measure_corner(CornerId id);
  void check_face(FaceId id);
  void check_sides(std::span<const EdgeId> edges);
  void check_shells();
  void index(std::span<const FaceId> faces, std::span<const EdgeId> edges);
  void forget(const Touched& touched, const Box& region);
  void find_contacts(std::span<const FaceId> faces, std::span<const EdgeId> edges, const Box& region);

  const Solid& solid_;
  double widest_gap_;
  Vec3 origin_;
  Shapes shapes_;
  BoxIndex face_boxes_;
  BoxIndex edge_boxes_;
  std::vector<double> volumes_;    ///< By shell.
  std::vector<int> shell_of_;      ///< By face, as it was last counted.
  std::vector<FaceId> some_face_;  ///< By shell.
  std::vector<Fault> faults_;
  std::set<FaceId> changed_;
};

}  // namespace trueup::brep
