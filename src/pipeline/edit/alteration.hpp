#pragma once

#include <set>

#include "pipeline/body.hpp"

namespace trueup {

/// Changes a finished body's solid, in steps that each pass the audit, and keeps its reports in line.
class Alteration {
 public:
  Alteration(const Job& job, Body& body);

  const Solid& solid() const { return *built_.seamless; }
  const Recognition& recognition() const { return body_.recognition; }
  std::vector<FaceId> faces_of(const FeatureReport& feature) const;
  /// A free-form face that is extended leaves a gap. None may be much wider than the body had.
  double widest_gap() const { return widest_gap_; }
  bool was_changed(FaceId face) const { return changed_.contains(face); }

  /// Takes the checked solid, unless it has more flaws than the body had. Then it returns those. Each face beyond the
  /// old ids is a piece of its source; one with none takes its name and its samples from the face that it `replaces`.
  std::vector<Flaw> offer(const brep::Check& check, std::span<const FaceId> sources = {}, FaceId replaces = {});

  /// Numbers the faces afresh, and takes the features that were removed out of the reports.
  void finish(Removal removal);

 private:
  void name(FaceId face, FaceId parent, bool joins_feature);

  const Job& job_;
  Body& body_;
  Built& built_;
  double widest_gap_;
  std::map<std::size_t, double> passed_;
  std::set<FaceId> changed_;
};

}  // namespace trueup
