#pragma once

#include <optional>

#include "scan/sample/noise.hpp"
#include "trueup/primitives.hpp"

namespace trueup::scan {

/// What the faces about a small one suggest of it.
struct Hints {
  std::vector<Axis> axes;
  std::vector<Vec3> directions;
  std::vector<Plane> planes;  ///< That a fillet may run between.

  /// Each passes over what it has nearly already.
  void add(const Vec3& direction);
  void add(const Axis& axis, double near);
};

struct Fit {
  Primitive surface;
  int freedom = 0;  ///< The parameters that the samples had to settle.
  double cost = 0;  ///< The mean square distance in units of the scatter, where an outlier counts as at the limit.
};

/// Fits surfaces to samples, and tells which type they have.
class Fitter {
 public:
  /// The members may be a few of `population`.
  Fitter(const Samples& samples, const Noise& noise, std::span<const int> members, size_t population = 1,
         double share_at_rim = 0);

  Fit assess(const Primitive& surface, int freedom) const;
  /// The nearest of the same type.
  Fit refined(const Primitive& start) const;
  /// The simplest that the noise allows. `known` is one more start.
  Fit simplest(const Hints& hints, const std::optional<Primitive>& known) const;
  /// All that it chooses from.
  std::vector<Fit> offers(const Hints& hints, const std::optional<Primitive>& known) const;
  /// The cost, and a price for each parameter.
  double score(const Fit& fit) const;
  double price() const { return price_; }

 private:
  /// Whether a paraboloid gains so little on their plane that no freely fitted surface would pay.
  bool is_flat(const Fit& plane) const;
  std::vector<Fit> hinted_fits(const Hints& hints) const;
  std::vector<Primitive> free_starts() const;

  const Samples& samples_;
  double scatter_;
  double price_;  ///< Of a parameter.
  double bend_price_;
  std::vector<Vec3> points_;
  std::vector<Axis> normals_;
};

/// Of a surface that nothing is known about.
int freedom_of(const Primitive& surface);

/// False for a surface that is too tight for the samples to show, or so slack that a simpler one stands for it.
bool is_plausible(const Primitive& surface, const Samples& samples);

}  // namespace trueup::scan
