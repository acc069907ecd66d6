#pragma once

#include <array>

namespace trueup {

/// Gauss-Lobatto quadrature from 0 to 1. With n points it is exact up to degree 2n - 3.
struct Lobatto {
  static constexpr int kMostPoints = 6;
  using Values = std::array<double, kMostPoints>;

  int points = 0;
  Values places{};
  Values weights{};
  /// By point: the factors that give the slope there of the polynomial through values at all of them.
  std::array<Values, kMostPoints> slopes{};

  constexpr Lobatto(int count, const Values& at, const Values& shares) : points(count), places(at), weights(shares) {
    const auto product = [&](int i) {
      double all = 1;
      for (int k = 0; k < points; ++k) all *= k == i ? 1 : places[i] - places[k];
      return all;
    };
    for (int i = 0; i < points; ++i)
      for (int k = 0; k < points; ++k)
        if (k != i) slopes[i][i] -= slopes[i][k] = product(i) / product(k) / (places[i] - places[k]);
  }
};

inline constexpr Lobatto kLobatto4(4, {0, 0.27639320225002106, 0.7236067977499789, 1},
                                   {1.0 / 12, 5.0 / 12, 5.0 / 12, 1.0 / 12});
inline constexpr Lobatto kLobatto6(
    6, {0, 0.11747233803526766, 0.35738424175967745, 0.6426157582403226, 0.8825276619647324, 1},
    {1.0 / 30, 0.18923747814892349, 0.27742918851774317, 0.27742918851774317, 0.18923747814892349, 1.0 / 30});

}  // namespace trueup
