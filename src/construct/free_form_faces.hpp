#pragma once

#include <array>
#include <map>

#include "construct/flaw.hpp"
#include "part/part.hpp"
#include "part/segmentation.hpp"
#include "run/budget.hpp"

namespace trueup {

/// Gives a surface of extrusion or revolution to each free-form face that lies on one.
void fit_sweeps(Part& part, const Segmentation& segmentation);

/// The splines fitted so far. A face keeps its own while its triangles and edges stay the same.
class SplineCache {
 public:
  /// Returns the faces that are left with no surface.
  std::vector<Flaw> fit_all(Part& part, Budget& budget);

 private:
  /// The first triangle, the number of triangles, and the number of the mesh's edges along straight edges.
  using Key = std::array<size_t, 3>;

  static Key key_of(const Part& part, const Face& face);

  std::map<Key, std::shared_ptr<const FittedSpline>> fits_;
};

}  // namespace trueup
