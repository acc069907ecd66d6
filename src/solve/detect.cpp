#include "solve/detect.hpp"

#include <random>

#include "run/parallel.hpp"
#include "solve/objective.hpp"
#include "solve/offset.hpp"
#include "solve/single_fit.hpp"

namespace trueup::solve {
namespace {

constexpr int kMostPoints = 3000;
constexpr int kSeeds = 40;
/// A seed is a random point's nearest neighbours, so many times as many as its type needs.
constexpr int kSeedSurplus = 5;
constexpr int kGrowthRounds = 8;
constexpr int kGrowthSteps = 6;
constexpr int kSettlingRounds = 4;
/// In units of the noise.
constexpr double kBand = 3;
/// The noise is taken as no less than this share of the points' extent.
constexpr double kLeastNoise = 1e-7;
/// A type with a parameter more must explain this share more of the points.
constexpr double kParameterPrice = 0.02;

class Detector {
 public:
  Detector(std::span<const Vec3> points, bool planar, std::uint64_t seed)
      : left_(points.begin(), points.end()), planar_(planar), engine_(seed) {
    const int count = std::min(kMostPoints, count_of(left_));
    for (int i = 0; i < count; ++i) std::swap(left_[i], left_[i + engine_() % (left_.size() - i)]);
    left_.resize(count);
  }

  /// From how well small seeds fit; the lower quartile, since some straddle an edge or have the wrong type.
  void estimate_noise(std::span<const ElementType> types) {
    std::vector<double> noises(kSeeds, INFINITY);
    for (const ElementType type : types) {
      const auto seeds = draw_seeds(type);
      parallel_for(kSeeds, [&](int i) {
        const int spare = count_of(seeds[i]) - fewest_points(type, planar_);
        if (const auto fit = fit_alone(type, seeds[i], planar_); fit && spare > 0)
          noises[i] = std::min(noises[i], std::sqrt(sum_of_squares(*fit, seeds[i]) / spare));
      });
    }
    band_ = kBand * std::max(quantile(noises, 0.5), kLeastNoise * norm(left_[0] - mean_of<Vec3>(left_)));
  }

  /// The surface of any of the types that explains the most of the points that are left.
  std::optional<Element> best_of(std::span<const ElementType> types) {
    std::optional<Element> best;
    double most = 0;
    for (const ElementType type : types) {
      const auto seeds = draw_seeds(type);
      std::vector<std::optional<Element>> grown(kSeeds);
      parallel_for(kSeeds, [&](int i) { grown[i] = grow(type, seeds[i]); });
      for (const auto& surface : grown) {
        const double worth =
            surface ? count_of(near(*surface)) * std::pow(1 - kParameterPrice, fewest_points(type, planar_)) : 0;
        if (worth > most) std::tie(most, best) = std::tie(worth, surface);
      }
    }
    return best;
  }

  void remove(const Element& surface) {
    const SurfaceOffset offset(surface);
    std::erase_if(left_, [&](const Vec3& point) { return std::abs(offset.at(point)) <= band_; });
  }

 private:
  std::vector<std::vector<Vec3>> draw_seeds(ElementType type) {
    std::vector<std::vector<Vec3>> seeds(kSeeds);
    for (int i = 0; i < kSeeds && !left_.empty(); ++i) {
      const int count = std::min((1 + i % 3) * kSeedSurplus * fewest_points(type, planar_), count_of(left_));
      const Vec3 centre = left_[engine_() % left_.size()];
      seeds[i].resize(count);
      const auto distance = [&](const Vec3& p) { return dot(p - centre, p - centre); };
      std::ranges::partial_sort_copy(left_, seeds[i], {}, distance, distance);
    }
    return seeds;
  }

  std::vector<Vec3> near(const Element& surface) const {
    const SurfaceOffset offset(surface);
    std::vector<Vec3> points;
    for (const Vec3& point : left_)
      if (std::abs(offset.at(point)) <= band_) points.push_back(point);
    return points;
  }

  std::optional<Element> grow(ElementType type, std::span<const Vec3> seed) const {
    std::optional<Element> surface = fit_alone(type, seed, planar_);
    size_t most = 0;
    for (int round = 0; surface && round < kGrowthRounds; ++round) {
      const std::vector<Vec3> points = near(*surface);
      if (points.size() <= most || count_of(points) < fewest_points(type, planar_)) break;
      most = points.size();
      surface = polish(*surface, points, kGrowthSteps);
    }
    return surface;
  }

  std::vector<Vec3> left_;
  bool planar_;
  std::mt19937_64 engine_;
  double band_ = 0;
};

}  // namespace

std::optional<std::vector<Element>> detect_surfaces(std::span<const ElementType> types, std::span<const Element> known,
                                                    std::span<const Vec3> points, bool planar, std::uint64_t seed) {
  if (points.empty()) return std::nullopt;
  std::vector<ElementType> wanted(types.begin(), types.end());
  const auto distinct = [&] {
    std::vector<ElementType> some = wanted;
    sort_unique(some);
    return some;
  };
  Detector detector(points, planar, seed);
  detector.estimate_noise(distinct());
  for (const Element& surface : known) detector.remove(surface);
  Model all(1);
  while (!wanted.empty()) {
    const auto best = detector.best_of(distinct());
    if (!best) return std::nullopt;
    detector.remove(*best);
    wanted.erase(std::ranges::find(wanted, best->type));
    all.add(*best);
  }
  // The first surfaces took strips of their neighbours.
  for (const Element& surface : known) all.add(surface);
  for (int round = 0; round < kSettlingRounds; ++round) {
    const auto assigned = assign_to_nearest(all, all.count(), points);
    for (int id = 0; id < count_of(types); ++id)
      if (const auto fit = fit_alone(all[id].type, assigned[id], planar)) all[id] = *fit;
  }

  std::vector<Element> found;
  std::vector<bool> taken(types.size());
  for (const ElementType type : types) {
    int id = 0;
    while (taken[id] || !all[id].is(type)) ++id;
    taken[id] = true;
    found.push_back(all[id]);
  }
  return found;
}

}  // namespace trueup::solve
