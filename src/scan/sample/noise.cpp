#include "scan/sample/noise.hpp"

#include "geometry/direct_fit.hpp"
#include "geometry/primitive_ops.hpp"
#include "geometry/sampling.hpp"
#include "geometry/small_matrix.hpp"
#include "run/parallel.hpp"
#include "scan/segment/choose_surface.hpp"

namespace trueup::scan {
namespace {

constexpr int kProbes = 200;
constexpr int kSmallestPatch = 30;
constexpr int kLargestPatch = 2000;
constexpr int kFitted = 120;
/// The smoothest patches lie within one face. This share of them is taken to, and pure noise gives the second share
/// of its standard deviation there.
constexpr double kSmoothShare = 0.25;
constexpr double kScatterThere = 0.92;
/// Wider patches keep to normals this close, so that they end at edges.
constexpr double kWidestTurn = 14 * kDegree;
/// In spacings: above this the scatter hides the normals, and beyond it wider patches show shape, not waviness.
constexpr double kMostScatter = 0.16;
constexpr double kEstimateError = 1.2;
constexpr int kFewestToAverage = 4000;
/// A normal's error, for each spacing of scatter.
constexpr double kTiltPerScatter = 0.35;
constexpr double kLeastTilt = 1 * kDegree;
/// In spacings. Samples that are smoother than the first were computed, and have sharp edges.
constexpr double kComputed = 0.01;
constexpr double kRounding = 0.45;

/// Of the points' heights above a paraboloid, without the worst few.
std::optional<double> scatter_of(const Samples& samples, std::span<const int> patch) {
  const Frame frame = Frame::about(samples.points[patch[0]], samples.normals[patch[0]]);
  std::vector<std::pair<std::array<double, 6>, double>> rows;
  for (const int i : some_of(patch, kFitted)) {
    const Vec3 p = frame.local(samples.points[i]);
    rows.push_back({{1, p.x, p.y, p.x * p.x, p.x * p.y, p.y * p.y}, p.z});
  }
  double scatter = INFINITY;
  std::array<double, 6> shape{};
  const auto miss = [&](const auto& row) {
    double height = -row.second;
    for (size_t k = 0; k < shape.size(); ++k) height += shape[k] * row.first[k];
    return height;
  };
  for (int round = 0; round < 3; ++round) {
    std::erase_if(rows, [&](const auto& row) { return std::abs(miss(row)) > 3 * scatter; });
    NormalEquations<6> equations;
    for (const auto& [terms, height] : rows) equations.add(terms, height);
    const auto solved = equations.solve(1e-12);
    if (!solved || rows.size() < 2 * shape.size()) return round == 0 ? std::nullopt : std::optional(scatter);
    shape = *solved;
    double squares = 0;
    for (const auto& row : rows) squares += square(miss(row));
    scatter = std::sqrt(squares / (count_of(rows) - count_of(shape)));
  }
  return scatter;
}

/// The probes are shared among them.
using Walkers = std::array<Walker, 2>;

std::optional<double> scatter_at(const Samples& samples, Walkers& walkers, int patch_size) {
  const double least_cosine = patch_size > kSmallestPatch ? std::cos(kWidestTurn) : 0;
  std::vector<double> scatters(kProbes, NAN);
  parallel_for(count_of(walkers), [&](int own) {
    for (int probe = own; probe < kProbes && samples.count() > 0; probe += count_of(walkers)) {
      const int seed = golden_index(probe, samples.count());
      if (samples.normals[seed] == Vec3{}) continue;
      const auto patch = walkers[own].gather(seed, patch_size, [&](int j) {
        return std::abs(dot(samples.normals[j], samples.normals[seed])) >= least_cosine;
      });
      if (count_of(patch) >= patch_size) scatters[probe] = scatter_of(samples, patch).value_or(NAN);
    }
  });
  std::erase_if(scatters, [](double scatter) { return std::isnan(scatter); });
  if (count_of(scatters) < kProbes / 8) return std::nullopt;
  return quantile(std::move(scatters), kSmoothShare) / kScatterThere;
}

/// Tight curves leave a paraboloid however exact their points are, but not their own primitive.
bool fits_primitives_exactly(const Samples& samples, Walker& walker) {
  constexpr int kTries = 16;
  constexpr double kExact = 0.02;  // of the variance that still counts as computed
  const Noise noise{kComputed / 4 * samples.spacing};
  int exact = 0;
  for (int probe = 0; probe < kTries && samples.count() > 0; ++probe) {
    const int seed = golden_index(probe, samples.count());
    const std::vector<int> patch = walker.gather(seed, kSmallestPatch, [](int) { return true; });
    if (count_of(patch) >= kSmallestPatch && Fitter(samples, noise, patch).simplest({}, {}).cost < kExact) ++exact;
  }
  return exact >= kSmoothShare * kTries;
}

/// The rms about its plane, unless the patch is curved as a designer's face might be.
std::optional<double> warp_of(const Samples& samples, std::span<const int> patch) {
  constexpr int kLooks = 400;
  constexpr double kLeastRadius = 4;  // sizes
  constexpr double kKept = 0.95;      // The rest lie in rounded edges and dents.
  std::vector<Vec3> points;
  for (const int i : some_of(patch, kLooks)) points.push_back(samples.points[i]);
  const Plane plane = fit_plane(points);
  const Eigenpairs spread = principal_axes(points);
  std::vector<double> heights;
  double width = 0;
  for (const Vec3& point : points) {
    heights.push_back(distance_to(plane, point));
    width = std::max(width, 2 * std::abs(dot(point - plane.origin, spread.vectors[1])));
  }
  std::ranges::sort(heights);
  heights.resize(static_cast<size_t>(kKept * count_of(heights)));
  double squares = 0;
  for (const double height : heights) squares += square(height) / count_of(heights);
  // That of an arc of this radius across the narrower way.
  const double of_arc = square(width) / (12 * std::sqrt(5) * kLeastRadius * samples.size);
  return squares < square(of_arc) ? std::optional(std::sqrt(squares) / kScatterThere) : std::nullopt;
}

}  // namespace

double measure_warp(const Samples& samples) {
  constexpr int kWideProbes = 24;
  constexpr double kFlatTurn = 10 * kDegree;
  if (samples.warp) return *samples.warp;
  const double least_cosine = std::cos(kFlatTurn);
  Walker walker(samples);
  std::vector<bool> taken(samples.points.size());
  double warp = 0;
  for (int probe = 0; probe < kWideProbes && samples.count() > 0; ++probe) {
    const int seed = golden_index(probe, samples.count());
    if (taken[seed]) continue;
    const std::vector<int> patch = walker.gather(seed, samples.points.size(), [&](int j) {
      return !taken[j] && std::abs(dot(samples.normals[j], samples.normals[seed])) > least_cosine;
    });
    for (const int i : patch) taken[i] = true;
    if (count_of(patch) >= 4 * kSmallestPatch) warp = std::max(warp, warp_of(samples, patch).value_or(0));
  }
  return samples.warp.emplace(warp);
}

Noise estimate_noise(const Samples& samples, double least, std::optional<double> tolerance) {
  Walkers walkers{Walker(samples), Walker(samples)};
  double scatter = scatter_at(samples, walkers, kSmallestPatch).value_or(0);
  if (least < kComputed && scatter < kMostScatter * samples.spacing && fits_primitives_exactly(samples, walkers[0]))
    scatter = 0;
  const double finest = scatter;
  const bool computed = scatter < kComputed * samples.spacing / 4;
  const auto widen = [&] {
    for (int patch = 4 * kSmallestPatch; patch <= kLargestPatch; patch *= 4) {
      const auto wider = scatter_at(samples, walkers, patch);
      if (!wider || *wider > kMostScatter * samples.spacing) break;
      scatter = std::max(scatter, *wider);
    }
  };
  double warp = 0;
  if (!computed) parallel_do({[&] { warp = measure_warp(samples); }, widen});
  scatter = std::max(scatter, std::min(warp, kMostScatter * samples.spacing));
  scatter = std::max(scatter, least * samples.spacing);
  return {tolerance ? *tolerance / kInlier : scatter,
          std::max(kLeastTilt, kTiltPerScatter * scatter / samples.spacing),
          scatter < kComputed * samples.spacing ? 0 : kRounding,
          computed && least < kComputed ? 0 : std::max(0.0, 1 - square(kEstimateError * finest / scatter)),
          tolerance.has_value(),
          finest};
}

bool is_too_noisy(const Samples& samples) {
  Walkers walkers{Walker(samples), Walker(samples)};
  return samples.count() >= kFewestToAverage &&
         scatter_at(samples, walkers, kSmallestPatch).value_or(0) > kMostScatter * samples.spacing;
}

}  // namespace trueup::scan
