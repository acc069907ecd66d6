#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "geometry/disjoint_sets.hpp"
#include "intent/regularity.hpp"
#include "part/part.hpp"
#include "part/support.hpp"
#include "solve/quadratic.hpp"

namespace trueup::intent {

/// How far one face's parameters can move, alone, before its points object.
struct FaceUncertainty {
  double direction = 0;  ///< In radians.
  double position = 0;
  double radius = 0;
  double major_radius = 0;
  double half_angle = 0;  ///< In radians.
};

/// An analytic face. Its index is that of its element.
struct DesignFace {
  FaceId id;
  double area = 0;
  double slack = 0;
  std::span<const Vec3> points;
  std::vector<Vec3> anchors;   ///< Points of its first surface, which hold it loosely where its own are too few.
  std::vector<Vec3> extremes;  ///< The points that move the farthest, where those could leave the tolerance.
  double farthest = 0;         ///< That they may lie.
  double least_cost = 0;
  double widest_turn = 0;
  FaceUncertainty uncertainty;
  std::vector<int> neighbours;
};

/// A part's analytic faces, the largest first, and what has been decided about them.
class Design {
 public:
  /// With a tolerance, faces may move by that in place of their slack.
  Design(const Part& of, const Support& support, std::optional<double> tolerance);

  const Part& part;
  solve::Model model;
  std::vector<DesignFace> faces;
  /// In the order in which they were decided.
  std::deque<Regularity> regularities;
  /// The crests and roots of threads, which are neither holes nor bosses.
  std::vector<FaceId> threaded;
  /// Patterns may lack members. Not for an intent file of format 1, which numbers their whole pieces.
  bool allows_gaps = true;

  int face_count() const { return count_of(faces); }
  /// kNone for a face that is not analytic, or none.
  int face_at(FaceId id) const { return id ? element_of_[id.index] : kNone; }
  const Vec3& centre() const { return centre_; }
  bool has_tolerance() const { return has_tolerance_; }
  /// A value within this of a round one was meant so, however far the face may move.
  double exactness() const { return exactness_; }

  /// Each face's mean square distance from its points, in units of its slack.
  solve::Quadratics costs(const solve::Model& shape) const;
  /// Above 1 where the points object to this surface.
  double strain(int face, const solve::Element& surface, double cost) const;

  /// Adds an object that stands for something of the faces, such as a corner. The conditions that make it so join the
  /// problem only once a regularity needs it.
  int add_auxiliary(const solve::Element& element);
  void define(int auxiliary, solve::Constraint definition) { definitions_[auxiliary] = std::move(definition); }
  const solve::Constraint& definition_of(int element) const { return definitions_[element]; }

  /// The largest face that one is known to be so with.
  int leader(Bond bond, int face) { return bonds_[static_cast<int>(bond)].find(face); }
  bool leads(Bond bond, int face) { return leader(bond, face) == face; }
  void bind(Bond bond, int a, int b) { bonds_[static_cast<int>(bond)].join(a, b); }

 private:
  void add_face(FaceId id, double area, const FaceSupport& support);
  void allow_for_inexact_model();
  void measure_uncertainties();

  bool has_tolerance_;
  double exactness_ = 0;
  Vec3 centre_;
  std::vector<int> element_of_;  ///< By the part's face.
  std::deque<solve::Constraint> definitions_;
  std::vector<DisjointSets> bonds_;
};

}  // namespace trueup::intent
