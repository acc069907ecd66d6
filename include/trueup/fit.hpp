#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "trueup/cluster.hpp"
#include "trueup/constraints.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

/// The points at which the sum of the coefficients times x², y², z², xy, xz, yz, x, y, z and 1 is zero, with the
/// coordinates measured from `origin`.
struct Quadric {
  Vec3 origin;
  std::array<double, 10> coefficients{};
  Vec3 axis;                   ///< The principal direction that differs most from the other two.
  std::optional<Vec3> centre;  ///< None for a cylinder or a paraboloid.
  std::vector<double> radii;   ///< The longest first: an ellipsoid's three, or two across the axis.
};

struct Line {
  Vec3 origin;
  Vec3 axis;  ///< Along it.
};

/// In the plane z = 0.
struct Circle {
  Vec3 origin;
  double radius = 0;
};

/// In the plane z = 0.
struct PlanarEllipse {
  Vec3 origin;
  Vec3 axis;  ///< The major one.
  double major_radius = 0;
  double minor_radius = 0;
};

struct Point {
  Vec3 origin;
};

struct Direction {
  Vec3 axis;
};

struct Length {
  double value = 0;
};

struct Angle {
  double value = 0;  ///< In radians.
};

using Shape = std::variant<Plane, Cylinder, Cone, Sphere, Torus, Quadric, Point, Line, Direction, Length, Angle, Circle,
                           PlanarEllipse>;

struct FittedFace {
  std::string name;
  Shape shape;
  int points = 0;
  double weight = 1;
  double rms_before = 0;  ///< Of the Euclidean distances when it is fitted alone,
  double rms = 0;         ///< and under the constraints.
};

struct Auxiliary {
  std::string name;
  Shape shape;
};

struct FitOptions : SolverOptions {
  /// 0 uses every core. The result does not depend on it.
  int threads = 0;
};

struct Fit {
  std::vector<FittedFace> faces;  ///< In the patches' order; then those that were found among points with no face.
  std::vector<Auxiliary> auxiliaries;
  std::vector<ConstraintReport> constraints;
  SolverOptions options;
  /// If false the accepted constraints hold all the same, but a nearer fit may exist.
  bool converged = false;
  int iterations = 0;
  int degrees_of_freedom = 0;  ///< Of the faces and the auxiliary objects, their placement as a whole included.
  double size = 0;             ///< Twice the points' largest distance from their centroid.
  double rms_before = 0;
  double rms = 0;
  double seconds = 0;
  std::vector<std::string> notes;
};

/// The patch name of points that belong to no face.
inline constexpr std::string_view kNoFace = "?";

/// Reads CSV as read_patches does. A row with no name, or a file with no `patch` column, gives the name kNoFace.
std::vector<Patch> read_points(const std::filesystem::path& path);

/// Fits a surface to each patch, all at once, under those constraints that can hold. A patch of no declared type gets
/// the simplest that fits. Throws InputError, and std::invalid_argument if an option is out of range.
Fit fit(std::span<const Patch> patches, const Constraints& constraints, const FitOptions& options = {});

/// The report for programs, with angles in degrees.
std::string to_json(const Fit& fit);
/// A few lines for people.
std::string to_text(const Fit& fit);

}  // namespace trueup
