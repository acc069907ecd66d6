#pragma once

#include "pipeline/body.hpp"
#include "pipeline/scan/closed_scan.hpp"
#include "pipeline/scan/scan_faces.hpp"

namespace trueup {

/// A reading of a scan as it stands, built into a solid and fitted to the measured points.
struct ScanModel {
  /// Stated constraints are left out, since they name the faces of the model that is chosen.
  ScanModel(ClosedScan& reading, std::span<const Vec3> points, const Task& task);
  ScanModel(const ScanModel&) = delete;
  ScanModel& operator=(const ScanModel&) = delete;

  void obey_statements(const Task& task);

  scan::Tessellation tessellation;
  Precision precision;
  scan::Measurements measurements;
  Support support;
  std::vector<double> shares_seen;  ///< By patch.
  Body body;

 private:
  Body build(const Task& task, UserConstraints& user_constraints) const;
};

/// Where the model has flaws, the reading gives up its faces for the scan's own shape, and is built again. That goes
/// on more widely while the flaws grow fewer. Of the least harmed models, that with the fewest faces and flaws stands.
std::unique_ptr<ScanModel> with_flaws_patched(std::unique_ptr<ScanModel> best, ClosedScan& reading, const Task& task);

}  // namespace trueup
