#pragma once

#include <vector>

#include "intent/edit.hpp"
#include "intent/features/layout.hpp"
#include "support/draws.hpp"
#include "support/labelled_mesh.hpp"

namespace trueup::test {

struct Ring {
  Vec2 centre;
  double radius = 0;
  double height = 0;
};

/// A plate from z = 0 up, put together from convex tiles that share whole edges. It needs no modeller and no
/// segmenting, so a test can try hundreds.
class TiledPlate {
 public:
  TiledPlate(double thickness, const Pose& pose) : thickness_(thickness), pose_(pose) {}

  /// The outline runs anticlockwise. The rings are those of a hole or a boss, from the plate's top on; the last is
  /// closed unless it is at the bottom. They have so many sides, from the angle `phase` on.
  void add(const std::vector<Vec2>& outline, const std::vector<Ring>& rings = {}, int sides = 12, double phase = 0);
  void add_box(const Vec2& low, const Vec2& high, const std::vector<Ring>& rings = {});
  /// Takes the walls at this distance from the origin for a cylinder.
  void round_rim(double radius);

  LabelledMesh finish() &&;

 private:
  using Loop = std::vector<Vec3>;

  void add_triangle(const Vec3& a, const Vec3& b, const Vec3& c);
  void add_plane(const Vec3& point, const Vec3& normal);
  void add_flat(const Loop& outer, const Loop& inner, bool faces_up);
  void add_band(const Loop& from, const Loop& to);

  double thickness_;
  Pose pose_;
  Mesh mesh_;
  std::vector<Primitive> surfaces_;
  std::vector<std::pair<Vec2, Vec2>> rim_;
};

/// The stages from a labelled mesh to its named layout.
struct Recognised {
  explicit Recognised(TiledPlate plate);

  Recognition report();
  /// Applies statements about the features and the patterns, and gives the sizes that changed. Throws
  /// std::runtime_error if one is rejected.
  std::vector<SizeChange> edit(const std::string& text, const intent::Edit::Manner& manner = {.refits = true});

  LabelledMesh input;
  Part part;
  Support support;
  intent::Design design;
  intent::Layout layout;
};

}  // namespace trueup::test
