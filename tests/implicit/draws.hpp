#pragma once

#include "implicit/scenes.hpp"

namespace trueup::test {

/// The random choices of one trial. The named ones are kept for the message of a failure.
class Draw {
 public:
  explicit Draw(unsigned seed) : engine_(seed) {}

  const std::string& choices() const { return choices_; }

  double between(double low, double high);

  /// These two are as likely in one decade as in the next.
  double size(std::string_view name, double low, double high);
  int count(std::string_view name, int low, int high);

  Patches noisy(Patches patches, double deviation);

  /// Turned, scaled, and moved by up to 100 times the scale.
  Patches posed(Patches patches, double scale);
  Patches posed(Patches patches);

  /// In a share of the patches, one point is thrown in some direction by a distance between the two.
  Patches with_strays(Patches patches, double share, double nearest, double furthest);

 private:
  std::mt19937 engine_;
  std::string choices_;
};

/// One of several classical cubics or quartics, about 3 across, stretched and placed at random. Its pieces are of
/// unequal lengths, and may have gaps between them.
void add_algebraic_curve(Patches& patches, Draw& draw, int degree, int pieces, int points);

/// A path of lines, circular arcs and Bézier curves of degree 2 and 3, of which no two lie on one curve. They differ
/// in length up to thirtyfold, and most go on in the direction of the last.
Patches outline(Draw& draw, int segments, int points);

/// A plane, a sphere, a cylinder and a cone, about 20 across, each in a few patches of scattered points.
Patches four_primitives(Draw& draw, int points);

}  // namespace trueup::test
