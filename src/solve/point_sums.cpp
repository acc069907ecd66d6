#include "solve/point_sums.hpp"

#include <limits>

#include "run/parallel.hpp"
#include "solve/offset.hpp"

// The wider registers do the same operations in the same order, so the sums are the same on every processor.
#if defined(__x86_64__) && defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
#define TRUEUP_WIDE_CLONE [[gnu::target_clones("avx2", "default")]]
#else
#define TRUEUP_WIDE_CLONE
#endif

namespace trueup::solve {
namespace {

/// Points are summed in runs of this many, so the sums do not depend on the number of threads.
constexpr size_t kRun = 1 << 14;
/// Loops over a block of constant length become vector code.
constexpr int kBlock = 32;
constexpr int kLanes = 4;
constexpr double kTiny = std::numeric_limits<double>::min();

using Column = std::array<double, kBlock>;

/// Some points in a surface's own frame, with their distances, and the derivatives of those by Motion.
struct Block {
  Column x, y, z;
  Column across;  ///< From the axis.
  Column distance;
  Column outward, upward;  ///< The normal.
  std::array<Column, kMotions> by;
};

/// The last block is filled up with copies.
[[gnu::always_inline]] inline void load(const Frame& frame, std::span<const Vec3> points, Block& b) {
  Column x, y, z;
  for (int i = 0; i < kBlock; ++i) {
    const Vec3& point = points[std::min<size_t>(i, points.size() - 1)];
    x[i] = point.x;
    y[i] = point.y;
    z[i] = point.z;
  }
  for (int i = 0; i < kBlock; ++i) {
    const Vec3 p = frame.local({x[i], y[i], z[i]});
    b.x[i] = p.x;
    b.y[i] = p.y;
    b.z[i] = p.z;
  }
}

/// As SurfaceOffset does.
[[gnu::always_inline]] inline void measure(const Element& e, const Vec2& lean, Block& b) {
  const double radius = e.radius;
  const double major_radius = e.major_radius;
  if (e.is(ElementType::plane)) {
    b.distance = b.z;
    return;
  }
  for (int i = 0; i < kBlock; ++i) b.across[i] = std::sqrt(b.x[i] * b.x[i] + b.y[i] * b.y[i]);
  if (e.has_centre()) {
    for (int i = 0; i < kBlock; ++i)
      b.distance[i] = std::sqrt(square(b.across[i] - major_radius) + square(b.z[i])) - radius;
  } else {
    for (int i = 0; i < kBlock; ++i) b.distance[i] = (b.across[i] - radius) * lean.x - b.z[i] * lean.y;
  }
}

[[gnu::always_inline]] inline void differentiate(const Element& e, const Vec2& lean, double per_arc, Block& b) {
  const double radius = e.radius;
  const double major_radius = e.major_radius;
  if (e.is(ElementType::plane)) {
    for (int i = 0; i < kBlock; ++i) {
      b.by[tilt_x][i] = per_arc * b.x[i];
      b.by[tilt_y][i] = per_arc * b.y[i];
      b.by[shift_z][i] = -1;
    }
    return;
  }
  if (e.has_centre()) {
    for (int i = 0; i < kBlock; ++i) {
      const double per_length = 1 / (b.distance[i] + radius + kTiny);
      b.outward[i] = (b.across[i] - major_radius) * per_length;
      b.upward[i] = b.z[i] * per_length;
    }
  } else {
    b.outward.fill(lean.x);
    b.upward.fill(-lean.y);
  }
  for (int i = 0; i < kBlock; ++i) {
    const double per_across = 1 / (b.across[i] + kTiny);
    const Vec2 radial{b.x[i] * per_across, b.y[i] * per_across};
    const double lever = per_arc * (b.upward[i] * b.across[i] - b.outward[i] * b.z[i]);
    b.by[tilt_x][i] = lever * radial.x;
    b.by[tilt_y][i] = lever * radial.y;
    b.by[shift_x][i] = -b.outward[i] * radial.x;
    b.by[shift_y][i] = -b.outward[i] * radial.y;
    b.by[shift_z][i] = -b.upward[i];
    b.by[swell][i] = -1;
    b.by[widen][i] = -b.outward[i];
    b.by[open][i] = per_arc * (b.upward[i] * (b.across[i] - radius) - b.outward[i] * b.z[i]);
  }
}

[[gnu::always_inline]] inline double inner(const Column& a, const Column& b) {
  std::array<double, kLanes> sums{};
#pragma GCC unroll 8
  for (int i = 0; i < kBlock; i += kLanes)
    for (int lane = 0; lane < kLanes; ++lane) sums[lane] += a[i + lane] * b[i + lane];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

TRUEUP_WIDE_CLONE void sum_run(const Element& surface, std::span<const Vec3> points, double size, Quadratic& sum) {
  const Frame frame = Frame::about(surface.origin, surface.axis);
  const Vec2 lean{std::cos(surface.half_angle), std::sin(surface.half_angle)};
  const std::span<const Motion> motions = size > 0 ? motions_of(surface.type) : std::span<const Motion>{};
  Block block;
  for (size_t first = 0; first < points.size(); first += kBlock) {
    const int count = static_cast<int>(std::min<size_t>(kBlock, points.size() - first));
    load(frame, points.subspan(first, count), block);
    measure(surface, lean, block);
    if (!motions.empty()) differentiate(surface, lean, 1 / size, block);
    std::fill(block.distance.begin() + count, block.distance.end(), 0);
    sum.cost += inner(block.distance, block.distance);
    for (int i = 0; i < count_of(motions); ++i) {
      Column& column = block.by[motions[i]];
      std::fill(column.begin() + count, column.end(), 0);
      sum.slope[i] += inner(block.distance, column);
      for (int j = 0; j <= i; ++j) sum.curvature[i][j] += inner(column, block.by[motions[j]]);
    }
  }
}

void sum_quadric_run(const Element& surface, std::span<const Vec3> points, double size, Quadratic& sum) {
  const SurfaceOffset offset(surface);
  const Variables variables(surface, size > 0 ? size : 1);
  Slope slope;
  for (const Vec3& point : points) {
    const double distance = offset.at(point, slope);
    sum.add(distance, size > 0 ? variables.gradient(slope) : Local{}, size > 0 ? kMostVariables : 0);
  }
}

}  // namespace

// With no size, only the cost.
Quadratic expand_squares(const Element& surface, std::span<const Vec3> points, double size) {
  const auto add_run = [&](size_t i, Quadratic& sum) {
    const auto run = points.subspan(i * kRun, std::min(kRun, points.size() - i * kRun));
    surface.is(ElementType::quadric) ? sum_quadric_run(surface, run, size, sum) : sum_run(surface, run, size, sum);
  };
  Quadratic sum;
  if (points.size() <= kRun) {
    add_run(0, sum);
    return sum;
  }
  Quadratics runs((points.size() + kRun - 1) / kRun);
  parallel_for(count_of(runs), [&](int i) { add_run(i, runs[i]); });
  for (const Quadratic& run : runs) sum.add(run);
  return sum;
}

double sum_of_squares(const Element& surface, std::span<const Vec3> points) {
  return expand_squares(surface, points, 0).cost;
}

}  // namespace trueup::solve
