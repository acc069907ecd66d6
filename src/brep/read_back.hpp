#pragma once

#include <string>
#include <vector>

#include "trueup/vec.hpp"

namespace trueup {

/// What OpenCASCADE makes of a STEP file.
struct ReadBack {
  struct Face {
    bool valid = false;
    std::vector<Vec3> crossings;  ///< The middles of the edges that cross each other.
    double area = 0;
    double gap = 0;                ///< The widest tolerance that the reader gave one of its edges or vertices.
    std::vector<Vec3> free_edges;  ///< The middles of those that no other face has.
  };

  std::vector<Face> faces;      ///< In the file's order.
  std::vector<double> volumes;  ///< Of the solids whose shells are all closed.
  bool valid = false;           ///< As a whole.
};

/// Reads and checks the text as a user's program would. A fault inside OpenCASCADE gives an empty result.
ReadBack read_back(const std::string& step, double size);

}  // namespace trueup
