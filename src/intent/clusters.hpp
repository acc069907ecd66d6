#pragma once

#include <functional>
#include <span>
#include <vector>

#include "intent/regularity.hpp"

namespace trueup::intent {

/// A length, a position or a direction of something in the part.
struct Feature {
  Vec3 value;
  double uncertainty = 0;
  double near = 0;  ///< Others within this are near misses, and worth a rejection in the report.
  int id = 0;
};

struct Likeness {
  RegularityType type = RegularityType::equal_lengths;
  Bond bond = Bond::none;
  bool of_directions = false;  ///< Their sense does not matter.
  double length_per_gap = 1;
  /// The constraint and the faces that make two features equal, by their ids; no constraint for two that need none.
  std::function<Link(int leader, int member)> link;
  /// The features' errors are independent, so a cluster stands at their mean, and is known better than each.
  bool averages = false;
};

/// The features that are within their uncertainty of each other, and the regularity that says so, or kNone.
struct Group {
  std::vector<int> ids;  ///< The best known first.
  int regularity = kNone;
};

/// Proposes a hierarchy of clusters: features that are far closer than they need be, then those within their
/// uncertainty, then near misses. A cluster needs its children.
std::vector<Group> propose_clusters(std::vector<Feature> features, const Likeness& likeness, Proposals& proposals);

}  // namespace trueup::intent
