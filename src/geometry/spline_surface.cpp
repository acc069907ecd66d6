#include "geometry/spline_surface.hpp"

#include "geometry/small_matrix.hpp"

namespace trueup {

SplineSurface::Jet SplineSurface::jet(Vec2 uv) const {
  if (closed) uv.x = wrapped(uv.x, knots[0].front(), period());
  const CubicBasis u = cubic_basis(knots[0], uv.x);
  const CubicBasis v = cubic_basis(knots[1], uv.y);
  Jet result;
  for (int i = 0; i < 4; ++i) {
    Vec3 point;
    Vec3 slope;
    for (int j = 0; j < 4; ++j) {
      const Vec3& control = controls[(u.first + i) * size(1) + v.first + j];
      point += v.values[j] * control;
      slope += v.slopes[j] * control;
    }
    result.point += u.values[i] * point;
    result.du += u.slopes[i] * point;
    result.dv += u.values[i] * slope;
  }
  return result;
}

Vec2 SplineSurface::nearest(const Vec3& point, Vec2 start) const {
  constexpr int kMostSteps = 24;
  const double settled = 1e-9 * (period() + knots[1].back() - knots[1].front());
  Vec2 uv = start;
  Jet here = jet(uv);
  double reach = 1;
  for (int i = 0; i < kMostSteps; ++i) {
    const Vec3 miss = point - here.point;
    NormalEquations<2> equations;
    for (int k = 0; k < 3; ++k) equations.add({here.du[k], here.dv[k]}, miss[k]);
    const auto step = equations.solve(1e-12);
    if (!step) break;
    Vec2 next = uv + reach * Vec2{(*step)[0], (*step)[1]};
    for (int d = closed ? 1 : 0; d < 2; ++d) next[d] = std::clamp(next[d], knots[d].front(), knots[d].back());
    if (norm(next - uv) < settled) break;
    const Jet there = jet(next);
    if (norm(point - there.point) > norm(miss)) {
      reach /= 3;
      continue;
    }
    uv = next;
    here = there;
    reach = std::min(1.0, 2 * reach);
  }
  return uv;
}

SplineCurve<Vec3> SplineSurface::seam() const { return {knots[1], {controls.begin(), controls.begin() + size(1)}}; }

}  // namespace trueup
