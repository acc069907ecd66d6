#pragma once

#include <map>
#include <set>
#include <span>

#include "brep/outline.hpp"
#include "history/tool.hpp"

namespace trueup::history {

/// A point just inside or just outside a face. They come in pairs, the inner one first.
struct Witness {
  Vec3 point;
  FaceId face;
  bool is_void = false;  ///< It tells nothing, since tools may stray there.
};

constexpr bool is_in_air(int witness) { return witness % 2 == 1; }

/// Roughly, unless it is a line or a circle.
inline double length_of(const Curve& curve) {
  return (curve.last - curve.first) * norm(curve.slope((curve.first + curve.last) / 2));
}

/// A body that tools are to make. It tells material from air.
class Target {
 public:
  struct Patch {
    brep::Outline outline;
    Box box;
    std::vector<Vec3> border;  ///< Points of its edges.
    double perimeter = 0;
    int first_witness = 0;
    int end_witness = 0;
    double allowance = 0;  ///< How far tools may stray from it.
  };

  /// Of a line through the body.
  struct Stretch {
    double first = 0;
    double last = 0;
    bool is_air = false;
  };

  /// It refers to the solid. Surfaces within `tolerance` count as one.
  Target(const Solid& solid, std::vector<FaceId> faces, const Frame& frame, double tolerance);

  const Solid& solid() const { return solid_; }
  /// The largest first.
  const std::vector<FaceId>& faces() const { return faces_; }
  const Patch& operator[](FaceId face) const { return *patches_[face.index]; }
  bool has(FaceId face) const { return patches_[face.index].has_value(); }
  const Frame& frame() const { return frame_; }
  double tolerance() const { return tolerance_; }
  /// How far a witness lies from its face.
  double clearance() const { return 3 * tolerance_; }
  double size() const { return size_; }
  const std::vector<Witness>& witnesses() const { return witnesses_; }

  /// Lets tools stray from some faces, each by so much. Their witnesses move out of the way, and those of the
  /// `ignored` ones among them are void.
  void excuse(const std::map<FaceId, double>& allowances, const std::set<FaceId>& ignored);
  bool is_excused(const Vec3& point) const;

  /// In order. One that is in doubt, since the line grazes an edge, is left out.
  std::vector<Stretch> stretches_along(const Axis& line) const;
  std::optional<bool> is_air(const Vec3& point) const;

  /// Points that a tool would get wrong, and that no `later` one puts right.
  std::vector<Vec3> objections_to(const Tool& tool, std::span<const Tool> later) const;

 private:
  void add_witnesses(FaceId face, Patch& patch);
  void add_crossings(FaceId face, const Axis& line, std::vector<std::pair<double, bool>>& crossings) const;

  const Solid& solid_;
  std::vector<FaceId> faces_;
  std::vector<std::optional<Patch>> patches_;
  Frame frame_;
  double tolerance_;
  double size_ = 0;
  std::vector<Witness> witnesses_;
  std::vector<FaceId> excused_;
};

}  // namespace trueup::history
