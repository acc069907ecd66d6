#pragma once

#include <optional>
#include <vector>

#include "history/linear.hpp"

namespace trueup::history {

/// Linear equations, solved as they come. Each fixes one unknown in terms of the others and of parameters.
class System {
 public:
  Linear add_unknown(double value) { return add(value, false); }
  Linear add_parameter(double value) { return add(value, true); }

  /// By the values that the variables were added with.
  double value(const Linear& linear) const;
  /// In terms of the parameters and of the unknowns that are still free.
  Linear reduced(const Linear& linear) const;
  /// The largest multiple of a free unknown in it; 0 if the parameters determine it.
  double freedom_of(const Linear& linear) const;
  /// Makes it zero, unless that is as good as determined.
  void equate(const Linear& linear);
  /// Fixes each free unknown at its value.
  void fix_the_rest();

 private:
  struct Entry {
    double value = 0;
    bool is_parameter = false;
    std::optional<Linear> solution;
  };

  Linear add(double value, bool is_parameter);
  std::pair<double, int> pivot_of(const Linear& linear) const;

  std::vector<Entry> entries_;
};

}  // namespace trueup::history
