#pragma once

#include <map>
#include <set>
#include <string_view>

#include "solve/quadric.hpp"
#include "solve/relations.hpp"

namespace trueup::solve {

/// The centres, axes and radii of quadrics and ellipses, for statements to speak of. Each centre and axis is an
/// auxiliary object that follows the coefficients (Buonamici and Lapini, section II.C). It is made when it is first
/// asked for, since the axes across a round quadric follow from nothing.
class QuadricParts {
 public:
  /// `spheres` are the quadrics that are stated to be spherical.
  QuadricParts(Model& model, std::set<int> spheres) : model_(model), spheres_(std::move(spheres)) {}

  /// kNone if it has none.
  int centre(int quadric);
  /// A quadric's main axis. For an ellipse it is the major one, as a plane.
  int axis(int quadric);

  /// By "major", "middle" or "minor". kNone, or nothing, if it has no such radius.
  int axis(int quadric, std::string_view which);
  std::optional<Sum> radius(int quadric, std::string_view which);
  /// Across the main axis, with the premise that it is round.
  std::optional<Sum> radius(int quadric);

  /// What ties the objects made so far to their quadrics.
  const std::vector<Constraint>& definitions() const { return definitions_; }

 private:
  struct Parts {
    QuadricForm form;
    int centre = kNone;
    int foot = kNone;
    std::array<int, 3> principal{kNone, kNone, kNone};
  };

  Parts& parts_of(int quadric);
  int direction_of(int quadric, std::string_view which);
  int principal(int quadric, int direction);
  int section_of(int quadric);

  Model& model_;
  std::set<int> spheres_;
  std::map<int, Parts> parts_;
  std::vector<Constraint> definitions_;
};

}  // namespace trueup::solve
