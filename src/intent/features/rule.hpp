#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "intent/features/graph.hpp"
#include "intent/sizes.hpp"
#include "trueup/features.hpp"

namespace trueup::intent {

/// A tangent arc with a radius above this share of the part's size is its outline.
constexpr double kLargestFillet = 0.23;

/// A feature of a design.
struct DesignFeature {
  struct Dimension {
    Size size;
    bool defining = true;  ///< False for what follows from the rest, such as a through hole's depth.
    bool settable = true;  ///< False where the far end could not follow.
  };

  FeatureType type = FeatureType::hole;
  std::vector<int> nodes;  ///< Those that it takes for its own.
  std::vector<int> faces;
  int lead = kNone;   ///< The face that it is known by, such as a hole's bore.
  int axis = kNone;   ///< An element with its axis.
  int entry = kNone;  ///< Elements whose origins are at the heights where it starts, and where a hole's bore does.
  int seat = kNone;
  double sense = 1;  ///< Of that axis, from the entry onwards.
  std::optional<bool> through;
  bool two_way = false;  ///< It is the same from both ends.
  std::map<std::string, Dimension> sizes;
  solve::Constraint structure;  ///< What makes its faces this feature, beyond tangency and a shared axis.
  std::string name;
  int top = kNone;  ///< The plane that ends a boss. It is not among the faces, but goes where the boss does.
  Vec3 run;         ///< Along an open slot, whose axis may stand anywhere on that line; else zero.

  bool is_open() const { return run != Vec3{}; }
  Vec3 direction(const solve::Model& model) const { return sense * model[axis].axis; }
  Vec3 point_at(const solve::Model& model, int level) const {
    return Axis{model[axis].origin, model[axis].axis}.foot(model[level].origin);
  }
};

/// A node that a rule needs, and how it must stand to those of earlier roles.
struct Role {
  struct Tie {
    int role = 0;
    std::uint8_t relations = 0;  ///< All must hold; but of the convexities, any one.
  };

  bool (*fits)(const Node&) = nullptr;
  std::vector<Tie> ties;  ///< The first must make them neighbours or concentric.
};

/// A sub-graph to look for, and what to make of it. A new feature is a new rule.
struct Rule {
  std::vector<Role> roles;
  /// Takes the nodes by role, and gives nothing if their sizes show that it is no such feature.
  std::function<std::vector<DesignFeature>(const RelationGraph&, std::span<const int>)> measure;
};

/// The most specific first.
std::vector<Rule> hole_rules();
std::vector<Rule> other_rules();

/// Matches the rules in order. A feature's first node is one that no earlier feature has taken.
std::vector<DesignFeature> find_features(const RelationGraph& graph, std::span<const Rule> rules);

// What the rules measure with.

/// Along a feature's axis from one level to another.
DesignFeature::Dimension depth_between(const Design& design, const DesignFeature& feature, int from, int to,
                                       bool defining = true);
/// A multiple of a face's radius.
DesignFeature::Dimension radius_of(const Design& design, int face, double factor);
/// An element at the height where the feature's faces end, in this sense along its axis: the plane there, or a point.
int level_of_end(const RelationGraph& graph, const DesignFeature& feature, double sense);

}  // namespace trueup::intent
