#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "trueup/primitives.hpp"

namespace trueup {

enum class FeatureType { hole, counterbore, countersink, boss, hex_socket, slot, pocket, fillet, chamfer, thread };

/// A hole is one of the first three types.
constexpr bool is_hole(FeatureType type) { return type <= FeatureType::countersink; }

/// What a thread's sizes do not tell.
struct ThreadForm {
  bool internal = false;  ///< As in a nut.
  bool left_handed = false;
  int starts = 1;  ///< One turn advances it by so many pitches.
};

struct FeatureReport {
  std::string id;  ///< Its name in constraints, such as "h1".
  FeatureType type = FeatureType::hole;
  std::vector<int> faces;
  std::optional<Vec3> origin;  ///< Where its axis enters the part, or a boss's foot.
  std::optional<Vec3> axis;    ///< Into the material, or up a boss.
  std::optional<Vec3> seat;    ///< Where a hole's head meets its bore.
  std::optional<bool> through;
  /// By their names in constraints. Those that end in "angle" are in radians.
  std::map<std::string, double> sizes;
  std::string screw;    ///< The screw that a hole's diameter suits, such as "M5 clearance"; or empty.
  std::string similar;  ///< The id of the first feature that has its type and sizes; perhaps its own.
  std::map<std::string, double> uncertainties;  ///< Of a scan's sizes, as measured before they were rounded.
  std::optional<ThreadForm> thread;
  std::vector<std::string> inferred;  ///< The names of those of its fields that a scan does not show.
};

enum class PatternType { linear, circular, mirror };

struct PatternReport {
  std::string id;
  PatternType type = PatternType::linear;
  int count = 0;
  int degree = 1;
  double spacing = 0;  ///< From copy to copy, unless it is circular.
  double radius = 0;   ///< Of a circular one,
  double angle = 0;    ///< and its turn from copy to copy, in radians.
  bool full = false;   ///< It goes all the way round.
  Vec3 origin;         ///< The first copy's centre, the circle's centre, or a point of the mirror.
  Vec3 axis;           ///< Along the row, the circle's axis, or the mirror's normal.
  std::vector<std::string> features;
  std::shared_ptr<const PatternReport> of;  ///< Its first copy, unless that is one feature.
  std::vector<int> left_out;                ///< The places that hold no feature, numbered from 0, copy after copy.
};

/// Parallel features in a line along one of the part's directions.
struct AlignmentReport {
  bool by_type = false;  ///< All are alike in type, sizes and orientation.
  Vec3 origin;
  Vec3 direction;
  Vec3 normal;  ///< The features' direction.
  std::vector<std::string> features;
};

/// How Gauthier et al. choose among repetitions that overlap. The last two go from the innermost repetition outwards.
enum class PatternRule { most_features, lowest_degree, largest_copies, shortest_spacing };

/// In the paper's order.
inline constexpr std::array kPatternRules{PatternRule::most_features, PatternRule::lowest_degree,
                                          PatternRule::largest_copies, PatternRule::shortest_spacing};

/// A size that stated constraints changed, whether they name it or not.
struct SizeChange {
  std::string size;             ///< Its word in constraints. One that ends in "angle" is in radians.
  std::vector<std::string> of;  ///< A feature, a pattern, or one or two faces.
  double before = 0;
  double after = 0;
};

/// What was recognised in a part.
struct Recognition {
  std::vector<FeatureReport> features;
  std::vector<PatternReport> patterns;
  std::vector<AlignmentReport> alignments;
  std::vector<Plane> mirror_planes;  ///< Of each body as a whole.
  std::string intent;                ///< The sizes in the constraint language, for a user to edit.
  std::vector<SizeChange> changes;
};

std::string_view to_string(FeatureType type);
std::string_view to_string(PatternType type);

}  // namespace trueup
