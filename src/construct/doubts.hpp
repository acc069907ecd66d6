#pragma once

#include "brep/check.hpp"
#include "exchange/occt/audit.hpp"
#include "exchange/step/file_solid.hpp"
#include "part/part.hpp"

namespace trueup {

/// What the check does not foretell of OpenCASCADE's reading. Faces go by their ids.
struct Doubts {
  double uncertainty = 0;  ///< That covers the solid's gaps, and those that the reader is known to add.
  std::vector<FaceId> faces;
  std::vector<ContactQuery> queries;
  /// False where the solid crosses itself for sure, or in too many places to ask about. There are no queries then.
  bool may_be_clear = true;
  /// The input is so rough, or so small, that the reader's margins reach from one doubtful place to the next.
  bool is_loose = false;
};

Doubts doubts_about(const brep::Check& check, const FileSolid& file);

/// A guess from the borders that were traced on the mesh, before there is a solid to check: free-form faces and edges
/// with no closed form most often come with doubts.
bool is_likely_to_be_doubted(const Part& plan);

}  // namespace trueup
