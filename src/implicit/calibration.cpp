#include "implicit/calibration.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <random>

#include "implicit/equation.hpp"
#include "implicit/linkage.hpp"
#include "implicit/singular_value.hpp"

namespace trueup::implicit {
namespace {

/// The paper's Q₁ = Q₂ and P₃. Only the thresholds' exponents matter, and these settle them.
constexpr int kTrainingPatches = 64;
constexpr int kTrainingSets = 32;

/// In each set, for each degree.
constexpr int kShapesPerSet = 3;
constexpr int kPatchesPerShape = 2;

/// Newton's method takes a handful where it converges at all.
constexpr int kMostSteps = 30;

/// More points than this change no singular value's exponent.
constexpr int kMostPoints = 256;

class RandomPatches {
 public:
  explicit RandomPatches(const Training& training) : training_(training), unit_{Vector(training.dimension), 1} {}

  /// A random hypersurface through a point near the middle.
  Equation shape(const Monomials& monomials) {
    Equation equation{unit_, Vector(monomials.size())};
    for (double& coefficient : equation.coefficients) coefficient = uniform();
    equation.coefficients[0] *= training_.reach / 2;
    const double slope = length(std::span(equation.coefficients).subspan(1, training_.dimension));
    for (int k = 1; k <= training_.dimension; ++k) equation.coefficients[k] /= slope;
    return equation;
  }

  /// The factor, for the `tested` monomials, of a random patch on a hypersurface.
  Matrix patch(const Equation& equation, const Monomials& monomials, const Monomials& tested) {
    Patch patch{{}, training_.dimension};
    const Vector middle = near(unit_.centre);
    const int points = std::max(std::min(training_.points, kMostPoints), tested.size());
    while (point_count(patch) < points) {
      Vector point = near(patch.coordinates.empty() ? unit_.centre : middle);
      if (project(point, equation, monomials))
        patch.coordinates.insert(patch.coordinates.end(), point.begin(), point.end());
    }
    if (training_.noise > 0)
      for (double& coordinate : patch.coordinates) coordinate += std::sqrt(3) * training_.noise * uniform();
    return factor_of(patch, tested, unit_).upper;
  }

 private:
  /// In [-1, 1]. The standard distributions differ between libraries.
  double uniform() { return 2.0 * static_cast<double>(engine_()) / std::mt19937::max() - 1; }

  Vector near(Vector point) {
    for (double& coordinate : point) coordinate += training_.reach * uniform();
    return point;
  }

  bool project(Vector& point, const Equation& equation, const Monomials& monomials) const {
    Vector values(monomials.size());
    for (int step = 0; step < kMostSteps; ++step) {
      monomials.evaluate(point, unit_, 1, values);
      const double value = inner(values, equation.coefficients);
      if (std::abs(value) <= 2 * DBL_EPSILON * length(values)) return true;
      const Vector gradient = gradient_at(point, equation, monomials);
      for (size_t k = 0; k < point.size(); ++k) point[k] -= value * gradient[k] / inner(gradient, gradient);
    }
    return false;
  }

  Training training_;
  Ball unit_;
  std::mt19937 engine_;
};

double mean_singular_value(RandomPatches& random, const Monomials& monomials, const Monomials& tested) {
  double sum = 0;
  for (int i = 0; i < kTrainingPatches; ++i)
    sum += smallest_singular_value(random.patch(random.shape(monomials), monomials, tested));
  return sum / kTrainingPatches;
}

/// The error of the first merge beyond the known number of clusters.
double first_wrong_error(RandomPatches& random, const Monomials& monomials) {
  std::vector<Matrix> factors;
  std::vector<int> items;
  for (int shape = 0; shape < kShapesPerSet; ++shape) {
    const Equation equation = random.shape(monomials);
    for (int i = 0; i < kPatchesPerShape; ++i) {
      items.push_back(static_cast<int>(factors.size()));
      factors.push_back(random.patch(equation, monomials, monomials));
    }
  }
  auto links = link_completely(items, [&](int a, int b) { return smallest_singular_value(factors[a], factors[b]); });
  std::ranges::sort(links, {}, &Link::dissimilarity);
  return links[items.size() - kShapesPerSet].dissimilarity;
}

}  // namespace

double degree_threshold(const Training& training, int degree) {
  RandomPatches random(training);
  const Monomials tested(training.dimension, degree);
  const double exact = mean_singular_value(random, tested, tested);
  return std::sqrt(exact * mean_singular_value(random, Monomials(training.dimension, degree + 1), tested));
}

double stop_threshold(const Training& training, int max_degree) {
  RandomPatches random(training);
  double least = 1;
  for (int degree = 1; degree <= max_degree; ++degree) {
    const Monomials monomials(training.dimension, degree);
    for (int set = 0; set < kTrainingSets; ++set) least = std::min(least, first_wrong_error(random, monomials));
  }
  return least * least;
}

}  // namespace trueup::implicit
