#include "solve/moments.hpp"

#include "solve/offset.hpp"

namespace trueup::solve {
namespace {

using Terms = Moments::Terms;
using Square = std::array<Terms, Moments::kMostTerms>;

constexpr int kFirstLinearTerm = 6;
constexpr int kQuadricTerms = 10;

template <int First, int End>
Square gather(std::span<const Vec3> points, const Vec3& centre, double scale) {
  Square sums{};
  for (const Vec3& point : points) {
    const Vec3 p = (1 / scale) * (point - centre);
    const double r2 = dot(p, p);
    const Terms terms{p.x * p.x, p.y * p.y, p.z * p.z, p.x * p.y, p.x * p.z, p.y * p.z, p.x,
                      p.y,       p.z,       1,         r2 * p.x,  r2 * p.y,  r2 * p.z,  r2 * r2};
    for (int i = First; i < End; ++i)
      for (int j = First; j < End; ++j) sums[i][j] += terms[i] * terms[j];
  }
  return sums;
}

/// Cholesky with pivoting, which stops at the rank: exact points leave the moments singular.
Square square_root(Square rest) {
  Square root{};
  for (Terms& row : root) {
    int pivot = 0;
    for (int i = 1; i < Moments::kMostTerms; ++i) pivot = rest[i][i] > rest[pivot][pivot] ? i : pivot;
    if (!(rest[pivot][pivot] > 0)) break;
    const double length = std::sqrt(rest[pivot][pivot]);
    for (int i = 0; i < Moments::kMostTerms; ++i)
      row[i] = std::copysign(std::min(std::abs(rest[pivot][i]) / length, length), rest[pivot][i]);
    for (int i = 0; i < Moments::kMostTerms; ++i)
      for (int j = 0; j < Moments::kMostTerms; ++j)
        rest[i][j] = i == pivot || j == pivot ? 0 : rest[i][j] - row[i] * row[j];
  }
  return root;
}

/// Adds factor × (p·a + a0)(p·b + b0).
void add_product(Terms& c, double factor, const Vec3& a, double a0, const Vec3& b, double b0) {
  const Vec3 linear = b0 * a + a0 * b;
  const QuadricTerms product{
      a.x * b.x, a.y * b.y, a.z * b.z, a.x * b.y + a.y * b.x, a.x * b.z + a.z * b.x, a.y * b.z + a.z * b.y, linear.x,
      linear.y,  linear.z,  a0 * b0};
  for (int i = 0; i < kQuadricTerms; ++i) c[i] += factor * product[i];
}

/// Adds factor × r² + p·linear + constant.
void add_ball(Terms& c, double factor, const Vec3& linear, double constant) {
  for (int i = 0; i < 3; ++i) {
    c[i] += factor;
    c[kFirstLinearTerm + i] += linear[i];
  }
  c[kQuadricTerms - 1] += constant;
}

/// Adds factor × the squared distance from the axis.
void add_across(Terms& c, double factor, const Element& e) {
  add_ball(c, factor, -2 * factor * e.origin, factor * dot(e.origin, e.origin));
  add_product(c, -factor, e.axis, -dot(e.origin, e.axis), e.axis, -dot(e.origin, e.axis));
}

Terms polynomial_of(const Element& e) {
  Terms c{};
  const double height = -dot(e.origin, e.axis);
  if (e.is(ElementType::plane)) {
    add_ball(c, 0, e.axis, height);
  } else if (e.is(ElementType::sphere)) {
    add_ball(c, 1, -2 * e.origin, dot(e.origin, e.origin) - square(e.radius));
  } else if (e.is(ElementType::torus)) {
    // (r² + p·v + k)² - 4 major² across²
    const Vec3 v = -2 * e.origin;
    const double k = dot(e.origin, e.origin) + square(e.major_radius) - square(e.radius);
    c = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2 * v.x, 2 * v.y, 2 * v.z, 1};
    add_ball(c, 2 * k, {}, 0);
    add_product(c, 1, v, k, v, k);
    add_across(c, -4 * square(e.major_radius), e);
  } else if (e.is(ElementType::quadric)) {
    std::ranges::copy(e.coefficients, c.begin());
  } else {
    const double sine = std::sin(e.half_angle);
    const double reach = e.radius * std::cos(e.half_angle) + height * sine;
    add_across(c, square(std::cos(e.half_angle)), e);
    add_product(c, -1, sine * e.axis, reach, sine * e.axis, reach);
  }
  return c;
}

}  // namespace

Moments::Moments(const Element& start, std::span<const Vec3> points, bool faithful) {
  const bool has_units = start.is(ElementType::quadric);
  centre_ = has_units ? start.origin : mean_of(points);
  double squares = 0;
  for (const Vec3& point : points) squares += dot(point - centre_, point - centre_);
  scale_ = has_units ? start.radius : (squares > 0 ? std::sqrt(squares / count_of(points)) : 1);

  first_term_ = start.is(ElementType::plane) ? kFirstLinearTerm : 0;
  end_term_ = start.is(ElementType::torus) ? kMostTerms : kQuadricTerms;
  const auto gatherer = first_term_ > 0 ? gather<kFirstLinearTerm, kQuadricTerms>
                                        : (end_term_ == kMostTerms ? gather<0, kMostTerms> : gather<0, kQuadricTerms>);
  const Square sums = gatherer(points, centre_, scale_);
  for (int i = 0; i < 3; ++i) {
    const double* row = &sums[kFirstLinearTerm + i][kFirstLinearTerm];
    spread_.rows[i] = Vec3{row[0], row[1], row[2]} / count_of(points);
  }
  root_ = square_root(sums);
  if (!faithful) fixed_steepness_ = steepness(in_own_units(start));
}

Element Moments::in_own_units(Element surface) const {
  surface.origin = (surface.origin - centre_) / scale_;
  surface.radius /= scale_;
  surface.major_radius /= scale_;
  return surface;
}

/// The rms of the polynomial's gradient where the points are.
double Moments::steepness(const Element& e) const {
  if (e.is(ElementType::plane)) return 1;
  if (e.is(ElementType::sphere) || e.is(ElementType::cylinder)) return 2 * e.radius;
  if (e.is(ElementType::quadric)) {
    double squares = square(norm(quadric_gradient(e.coefficients, {})));
    for (const Vec3& unit : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}})
      squares += 4 * dot(bend(e.coefficients, unit), spread_ * bend(e.coefficients, unit));
    return std::sqrt(squares);
  }
  const double across = std::sqrt(square(norm(reject(e.origin, e.axis))) + spread_.rows[0].x + spread_.rows[1].y +
                                  spread_.rows[2].z - dot(e.axis, spread_ * e.axis));
  return across * (e.is(ElementType::cone) ? 2 * std::cos(e.half_angle) : 8 * e.radius * e.major_radius);
}

Moments::Terms Moments::residuals(const Element& local) const {
  const Terms polynomial = polynomial_of(local);
  const double factor = scale_ / (fixed_steepness_ != 0 ? fixed_steepness_ : steepness(local));
  Terms values{};
  for (int i = 0; i < end_term_ - first_term_; ++i) {
    for (int j = first_term_; j < end_term_; ++j) values[i] += root_[i][j] * polynomial[j];
    values[i] *= factor;
  }
  return values;
}

double Moments::cost(const Element& surface) const {
  double sum = 0;
  for (const double value : residuals(in_own_units(surface))) sum += value * value;
  return sum;
}

Quadratic Moments::expand(const Element& surface, double size) const {
  constexpr double kProbe = 1e-5;
  const Element local = in_own_units(surface);
  const int variables = variable_count(surface);
  std::array<Local, kMostTerms> gradients{};
  for (int v = 0; v < variables; ++v) {
    const auto probe = [&](double amount) {
      Local step{};
      step[v] = amount;
      return residuals(moved(local, step, size / scale_));
    };
    const Terms ahead = probe(kProbe);
    const Terms behind = probe(-kProbe);
    for (int i = 0; i < kMostTerms; ++i) gradients[i][v] = (ahead[i] - behind[i]) / (2 * kProbe * scale_);
  }
  Quadratic sum;
  const Terms values = residuals(local);
  for (int i = 0; i < end_term_ - first_term_; ++i) sum.add(values[i], gradients[i], variables);
  return sum;
}

}  // namespace trueup::solve
