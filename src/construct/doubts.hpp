#pragma once

#include "brep/check.hpp"
#include "exchange/occt/audit.hpp"
#include "exchange/step/file_solid.hpp"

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

}  // namespace trueup
