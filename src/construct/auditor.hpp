#pragma once

#include <map>

#include "brep/check.hpp"
#include "construct/flaw.hpp"
#include "exchange/step/file_solid.hpp"
#include "part/deviation.hpp"
#include "run/budget.hpp"

namespace trueup {

struct Verdict {
  std::vector<Flaw> flaws;
  double uncertainty = 0;  ///< For the file to declare.
};

/// What the audits of one body may still spend, and what has passed them.
struct AuditLedger {
  Budget budget;
  /// OpenCASCADE may hang, and its own work cannot be counted. This stops it; a casting's splines need 20 s.
  double seconds = 30;
  std::map<std::size_t, double> passed;  ///< By a hash of the geometry: the uncertainty that was declared.
  bool seeks_contacts = true;            ///< That takes most of a reading's time, and finds nothing that spoils.
};

/// Has OpenCASCADE read those faces of a checked solid whose reading the check does not foretell, if there are any.
/// Contacts within the gaps count only if it finds them too, or cannot be asked.
Verdict audit_solid(const Part& part, const std::vector<FaceDeviation>& deviations, const brep::Check& check,
                    const FileSolid& file, AuditLedger& ledger);

}  // namespace trueup
