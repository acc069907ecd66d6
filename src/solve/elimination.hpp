#pragma once

#include <cstdint>
#include <vector>

#include "solve/equations.hpp"

namespace trueup::solve {

/// Sparse elimination of linear equations as they come (Buonamici and Lapini, equations 21 to 25). Each variable is
/// kept as a sum of those that are still free, so the number of equations taken is the rank of those offered.
///
/// Equations that were expanded at a point where they do not hold have slightly wrong factors. So each variable
/// carries a *doubt*: the largest error among the equations behind it, as a share of the size.
class Elimination {
 public:
  explicit Elimination(int variables);

  /// Makes room for variables that are new and free.
  void grow(int variables);

  /// The row in free variables, each once.
  Row reduce(const Row& row) const;
  double doubt_about(const Row& row) const;
  /// Takes a reduced row that has terms, and returns the variable that is no longer free.
  int take(const Row& reduced, double doubt);

  int variables() const { return count_of(sums_); }
  /// The terms that it has handled so far.
  std::int64_t work() const { return work_; }
  /// The sum of the squares of the sums' lengths, which is about the size of the normal equations.
  std::int64_t fill() const { return fill_; }
  int freedom() const { return freedom_; }
  bool is_free(int variable) const { return free_[variable]; }
  const Row& sum_for(int variable) const { return sums_[variable]; }
  /// The variables whose sums hold a free one, and perhaps some that held it once.
  const std::vector<int>& users_of(int variable) const { return users_[variable]; }

  /// All variables, from the values that the free ones have in `step`.
  void complete(std::vector<double>& step) const;

  /// From here on, what is taken can be given back.
  void begin_trial();
  void keep_trial();
  void undo_trial();

 private:
  struct Change {
    int variable = 0;
    Row sum;
    double doubt = 0;
    bool free = false;
  };

  void gather(const Row& sum, double factor, Row& into) const;
  void tidy(Row& row, double scale) const;
  void substitute(int user, int pivot, const Row& replacement, double doubt);

  std::vector<Row> sums_;
  std::vector<double> doubts_;
  std::vector<bool> free_;
  std::vector<std::vector<int>> users_;
  int freedom_ = 0;
  bool on_trial_ = false;
  std::vector<Change> changes_;
  std::int64_t fill_ = 0;
  mutable std::int64_t work_ = 0;
  mutable std::vector<int> place_;  ///< By variable: its term in the row being gathered.
};

/// A reduced row adds to the rank if more is left of it than rounding and the doubt explain.
bool is_independent(const Row& row, const Row& reduced, double doubt);

}  // namespace trueup::solve
