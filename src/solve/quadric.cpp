#include "solve/quadric.hpp"

#include <numeric>

#include "geometry/small_matrix.hpp"
#include "solve/offset.hpp"

namespace trueup::solve {
namespace {

/// A quadric is slender if one semi-axis is more than so many times the next.
constexpr double kSlender = 3;

double polynomial_at(const QuadricTerms& c, const Vec3& p) {
  return std::inner_product(c.begin(), c.end(), quadric_terms(p).begin(), 0.0);
}

/// The derivatives of dot(u, bend(c, v)) by the coefficients.
QuadricTerms bend_terms(const Vec3& u, const Vec3& v) {
  return {u.x * v.x,
          u.y * v.y,
          u.z * v.z,
          (u.x * v.y + u.y * v.x) / 2,
          (u.x * v.z + u.z * v.x) / 2,
          (u.y * v.z + u.z * v.y) / 2};
}

void add(QuadricTerms& sum, double factor, const QuadricTerms& terms) {
  for (size_t i = 0; i < sum.size(); ++i) sum[i] += factor * terms[i];
}

/// The way that a measure goes; see Quantity.
class Way {
 public:
  Way(const Model& model, const Measure& measure)
      : place_(measure.place), guide_(measure.of[2] != kNone ? model[measure.of[2]].axis : Vec3{}) {}

  Vec3 vector() const { return place_ == Vec3{} ? guide_ : reject(place_, guide_); }

  /// A slope by the vector, as one by the guiding direction.
  Vec3 by_guide(const Vec3& slope) const {
    return place_ == Vec3{} ? slope : -(dot(slope, guide_) * place_ + dot(place_, guide_) * slope);
  }

 private:
  Vec3 place_;
  Vec3 guide_;
};

/// Of three curvatures in rising order of size: the one of the other sign, or else of the widest ratio.
int odd_one_of(const std::array<double, 3>& bends) {
  for (int i = 0; i < 3; ++i)
    if (bends[i] * bends[(i + 1) % 3] < 0 && bends[i] * bends[(i + 2) % 3] < 0) return i;
  return square(bends[1]) > bends[0] * bends[2] ? 0 : 2;
}

}  // namespace

QuadricForm form_of(const Element& quadric, double size) {
  const QuadricTerms& c = quadric.coefficients;
  const Eigenpairs pairs = eigenpairs({{bend(c, {1, 0, 0}), bend(c, {0, 1, 0}), bend(c, {0, 0, 1})}});
  std::array order{0, 1, 2};
  std::ranges::stable_sort(order, {}, [&](int i) { return std::abs(pairs.values[i]); });
  QuadricForm form;
  std::array<double, 3> bends{};
  std::array<double, 3> rises{};
  for (int i = 0; i < 3; ++i) {
    form.directions[i] = std::copysign(1, dot(pairs.vectors[order[i]], kAskew)) * pairs.vectors[order[i]];
    bends[i] = pairs.values[order[i]];
    rises[i] = dot(quadric_gradient(c, {}), form.directions[i]);
  }
  const auto middle_along = [&](int i) { return -rises[i] / (2 * bends[i]) * form.directions[i]; };
  // The first semi-axis times its curvature, squared: that stays finite where the curvature is zero.
  const double reach = square(rises[0]) / 4 - bends[0] * polynomial_at(c, middle_along(1) + middle_along(2));
  const bool is_endless = quadric.elliptic || (square(kSlender) * std::abs(bends[0]) < std::abs(bends[1]) &&
                                               std::abs(reach) >= square(bends[0] * size / quadric.radius));
  form.main = is_endless ? 0 : odd_one_of(bends);
  const int across = (form.main + 1) % 3;
  Vec3 section = middle_along(across) + middle_along((form.main + 2) % 3);
  form.foot = quadric.origin + quadric.radius * section;
  if (!is_endless) {
    const Vec3 centre = section + middle_along(form.main);
    form.centre = quadric.origin + quadric.radius * centre;
    form.has_waist = polynomial_at(c, centre) * bends[across] < 0;
    if (form.has_waist) section = centre;
  }
  for (int i = 0; i < 3; ++i)
    if (const double squared = -polynomial_at(c, section) / bends[i]; squared > 0 && (i != form.main || form.has_waist))
      form.radii.emplace_back(quadric.radius * std::sqrt(squared), i);
  if (form.radii.size() < 2) form.radii.clear();
  return form;
}

bool has_elliptic_section(const QuadricTerms& c) {
  const double determinant = 4 * c[0] * c[1] - square(c[3]);
  const Vec3 centre = Vec3{c[3] * c[7] - 2 * c[1] * c[6], c[3] * c[6] - 2 * c[0] * c[7], 0} / determinant;
  return determinant > 0 && polynomial_at(c, centre) * c[0] < 0;
}

double evaluate_on_quadric(const Model& model, const Measure& measure, std::array<Slope, 3>& slopes) {
  const Element& quadric = model[measure.of[0]];
  const Element& other = model[measure.of[1]];
  const QuadricTerms& c = quadric.coefficients;
  const double unit = quadric.radius;
  const Way way(model, measure);
  const Vec3 w = way.vector();
  if (measure.quantity == Quantity::shear) {
    add(slopes[0].coefficients, unit, bend_terms(w, other.axis));
    slopes[1].axis = unit * bend(c, w);
    slopes[2].axis = unit * way.by_guide(bend(c, other.axis));
    return unit * dot(w, bend(c, other.axis));
  }
  const Vec3 p = (other.origin - quadric.origin) / unit;
  const Vec3 gradient = quadric_gradient(c, p);
  if (measure.quantity == Quantity::rise) {
    slopes[0].coefficients = {0, 0, 0, 0, 0, 0, unit * w.x, unit * w.y, unit * w.z};
    add(slopes[0].coefficients, 2 * unit, bend_terms(w, p));
    slopes[1].origin = 2 * bend(c, w);
    slopes[2].axis = unit * way.by_guide(gradient);
    return unit * dot(w, gradient);
  }
  const double depth = polynomial_at(c, p);
  const double bent = dot(w, bend(c, w));
  const double radius = unit * std::sqrt(-depth * dot(w, w) / bent);
  add(slopes[0].coefficients, radius / (2 * depth), quadric_terms(p));
  add(slopes[0].coefficients, -radius / (2 * bent), bend_terms(w, w));
  slopes[1].origin = radius / (2 * depth * unit) * gradient;
  slopes[2].axis = radius * way.by_guide(w / dot(w, w) - bend(c, w) / bent);
  return radius;
}

}  // namespace trueup::solve
