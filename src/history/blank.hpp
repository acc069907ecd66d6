#pragma once

#include "history/finishes.hpp"
#include "history/search/peel.hpp"

namespace trueup::history {

/// As a share of the size: how far chords may stray from the swept spline that they stand for.
constexpr double kSplineAllowance = 0.002;

/// A body with some of its blends taken off, for sweeps to make.
struct Blank {
  Solid solid;
  std::vector<Finish> finishes;
  std::set<FaceId> blended;
  std::optional<Target> target;
  std::optional<Peeler> peeler;

  void take_off(const Target& body, std::span<const brep::Chain> chains,
                const std::function<bool(const brep::Chain&)>& is_wanted);

  /// Makes the target and its peeler, unless a free-form face that is not swept has no allowance.
  void prepare(const Target& body, Budget& budget, std::map<FaceId, double> allowances,
               const std::set<FaceId>& ignored);

  /// The faces that a rough likeness does without, with how far tools may stray from each.
  std::map<FaceId, double> details(const Target& body, double reach) const;
};

}  // namespace trueup::history
