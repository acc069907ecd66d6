#pragma once

#include "geometry/screw.hpp"
#include "part/part.hpp"
#include "part/segmentation.hpp"
#include "trueup/features.hpp"

namespace trueup::intent {

struct Thread {
  Screw screw;
  ThreadForm form;
  std::vector<FaceId> faces;  ///< Its flanks, and the cylinders of its crest and root.
  double major_radius = 0;
  double minor_radius = 0;
  double low = 0;  ///< The heights of its ends.
  double high = 0;
  std::string name;

  double pitch() const { return screw.lead() / form.starts; }
  Vec3 at(double height) const { return screw.axis.origin + height * screw.axis.direction; }
};

/// The twisted walls that wind closely about one side of a core, the widest first. It needs no curves of the edges.
std::vector<Thread> find_threads(const Part& part, const Segmentation& segmentation);

}  // namespace trueup::intent
