#pragma once

#include <span>

#include "trueup/convert.hpp"

namespace trueup {

/// Its radius, diameter or width, as in `fillets<1`.
double size_of(const FeatureReport& feature);

/// What a user asked to have taken off.
class Removals {
 public:
  /// Throws std::invalid_argument for a word that is no type, no name and no type below a size.
  explicit Removals(std::span<const std::string> words);

  bool wants(const FeatureReport& feature, std::span<const PatternReport> patterns) const;
  bool wants(FeatureType type, double size) const;

  /// Throws std::invalid_argument for a name that none of a conversion's features or patterns had.
  void check_names(const Removal& removal) const;
  /// Those of the patterns that were asked for by name.
  std::vector<std::string> named_among(std::span<const PatternReport> patterns) const;

 private:
  struct Kind {
    std::vector<FeatureType> types;
    double below = INFINITY;
  };

  std::vector<Kind> kinds_;
  std::vector<std::string> names_;
};

}  // namespace trueup
