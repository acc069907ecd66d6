#include "geometry/spline_surface.hpp"

#include "geometry/small_matrix.hpp"

namespace trueup {

namespace {

template <int Most>
SplineSurface::Jet evaluate(const SplineSurface& surface, const Vec2& uv) {
  const Basis<Most> u = spline_basis<Most>(surface.knots[0], surface.degrees[0], uv.x);
  const Basis<Most> v = spline_basis<Most>(surface.knots[1], surface.degrees[1], uv.y);
  SplineSurface::Jet sum;
  Vec3 weight;  // its value, and its slopes in u and v
  for (int i = 0; i <= surface.degrees[0]; ++i)
    for (int j = 0; j <= surface.degrees[1]; ++j) {
      const int index = (u.first + i) * surface.size(1) + v.first + j;
      const Vec3 share = (surface.weights.empty() ? 1 : surface.weights[index]) *
                         Vec3{u.values[i] * v.values[j], u.slopes[i] * v.values[j], u.values[i] * v.slopes[j]};
      weight += share;
      sum.point += share.x * surface.controls[index];
      sum.du += share.y * surface.controls[index];
      sum.dv += share.z * surface.controls[index];
    }
  const Vec3 point = sum.point / weight.x;
  return {point, (sum.du - weight.y * point) / weight.x, (sum.dv - weight.z * point) / weight.x};
}

SplineSurface::Jet evaluate(const Sweep& sweep, const Vec2& uv) {
  const Motion& motion = sweep.motion;
  const auto [along, travel] = sweep.parameters(uv.x, uv.y);
  const Vec3 point = motion.at(sweep.profile.at(along), travel);
  const Vec3 slope = motion.lifted(sweep.profile.slope(along), travel);
  if (motion.revolves) return {point, cross(motion.frame.z, point - motion.frame.origin), slope};
  return {point, slope, motion.frame.z};
}

}  // namespace

SplineSurface::Jet SplineSurface::jet(Vec2 uv) const {
  constexpr int kHighestDegree = 25;  // OpenCASCADE's
  if (closed) uv.x = wrapped(uv.x, first(0), period());
  if (sweep) return evaluate(*sweep, uv);
  return std::max(degrees[0], degrees[1]) <= 3 ? evaluate<3>(*this, uv) : evaluate<kHighestDegree>(*this, uv);
}

Vec2 SplineSurface::nearest(const Vec3& point, Vec2 start) const {
  constexpr int kMostSteps = 24;
  const double settled = 1e-9 * (period() + last(1) - first(1));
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
    for (int d = closed ? 1 : 0; d < 2; ++d) next[d] = std::clamp(next[d], first(d), last(d));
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

std::optional<Fold> find_fold(const std::function<SplineSurface::Jet(const Vec2&)>& jet,
                              const std::array<Vec2, 2>& rectangle, const SplineSurface& surface) {
  const int steps = std::clamp(2 * std::max(surface.size(0), surface.size(1)), 16, 48);
  using Sample = std::pair<Vec2, Vec3>;
  const auto sample = [&](const Vec2& uv) {
    const SplineSurface::Jet there = jet(uv);
    return Sample{uv, normalized(cross(there.du, there.dv))};
  };
  // A tight bend turns the normal too, but not all at once.
  const auto turns_over = [&](Sample a, Sample b) {
    constexpr int kHalvings = 4;
    for (int i = 0; i < kHalvings && dot(a.second, b.second) < 0; ++i) {
      const Sample middle = sample(mix(a.first, b.first, 0.5));
      (dot(a.second, middle.second) < dot(b.second, middle.second) ? b : a) = middle;
    }
    return dot(a.second, b.second) < 0;
  };
  std::optional<Fold> fold;
  std::vector<Sample> row(steps + 1);
  for (int i = 0; i <= steps; ++i)
    for (int j = 0; j <= steps; ++j) {
      // Just inside, since a side may be a pole.
      const auto share = [&](int k) { return (k + 0.01) / (steps + 0.02); };
      const Sample here =
          sample({mix(rectangle[0].x, rectangle[1].x, share(i)), mix(rectangle[0].y, rectangle[1].y, share(j))});
      for (const Sample& before : {row[j], row[std::max(j - 1, 0)]}) {
        if (dot(here.second, before.second) >= 0) continue;
        fold = {jet(here.first).point, turns_over(here, before)};
        if (fold->is_sure) return fold;
      }
      row[j] = here;
    }
  return fold;
}

}  // namespace trueup
