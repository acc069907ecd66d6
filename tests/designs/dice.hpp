#pragma once

#include <cmath>
#include <initializer_list>
#include <random>

#include "geometry/vector_tools.hpp"

namespace trueup::designs {

/// Random choices that are the same on every platform, which those of the standard distributions are not.
/// Throw once in a statement or within braces, since the order of a call's arguments is not fixed either.
class Dice {
 public:
  /// Each purpose has its own stream, so that a design does not depend on how it is meshed.
  enum class Purpose { design, mesh, spoil };

  Dice(unsigned seed, Purpose purpose) {
    std::seed_seq seeds{seed, static_cast<unsigned>(purpose)};
    engine_.seed(seeds);
  }

  /// Both ends included.
  int count(int least, int most) { return least + static_cast<int>(engine_() % (most - least + 1)); }
  bool percent(int chance) { return count(0, 99) < chance; }

  /// A multiple of `step` from `low` to `high`, or the first above `low` if there is none.
  double size(double low, double high, double step = 1) {
    constexpr double kSlack = 1e-6;
    const int first = static_cast<int>(std::ceil(low / step - kSlack));
    return step * count(first, std::max(first, static_cast<int>(std::floor(high / step + kSlack))));
  }

  template <class T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[count(0, count_of(choices) - 1)];
  }

  double between(double low, double high) { return mix(low, high, static_cast<double>(engine_()) / 0x1p32); }

  Vec3 direction() {
    const double z = between(-1, 1);
    const double turn = between(0, kTurn);
    const double across = std::sqrt(1 - z * z);
    return {across * std::cos(turn), across * std::sin(turn), z};
  }

 private:
  std::mt19937 engine_;
};

}  // namespace trueup::designs
