#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace trueup {

/// Statements in the constraint language, the most important first.
struct Constraints {
  std::string text;
  std::string source = "constraints";  ///< What messages call the text.
};

/// Reads a text file in any encoding, and checks its grammar. Throws InputError.
Constraints read_constraints(const std::filesystem::path& path);

enum class Solver {
  sequential,    ///< Eliminates the constraints in order of priority. The fastest.
  penalty,       ///< Adds their violations to the cost, with growing weights.
  evolutionary,  ///< GENOCOP III. The only one that takes points with no face.
};

enum class Distance {
  euclidean,  ///< Starts on the moments, and ends on the points.
  faithful,   ///< Euclidean to first order, from moments alone.
  algebraic,  ///< The implicit polynomial's value, from moments alone.
};

struct SolverOptions {
  Solver solver = Solver::sequential;
  Distance distance = Distance::euclidean;
  std::uint64_t seed = 1;      ///< Of the evolutionary solver.
  int most_iterations = 1000;  ///< For each distance that the solver runs on.
};

enum class ConstraintStatus {
  enforced,  ///< It holds, and restricts the shape beyond the earlier ones.
  implied,   ///< It holds because the earlier ones do.
  rejected,  ///< It cannot hold with the earlier ones.
};

/// One statement that is no declaration.
struct ConstraintReport {
  std::string text;
  int line = 0;
  ConstraintStatus status = ConstraintStatus::enforced;
  /// Of a rejected one: the fewest earlier ones that it cannot hold with, as indices into the same list.
  std::vector<int> conflicts_with;
  std::string reason;  ///< Why it was rejected, for people.
};

std::string_view to_string(Solver solver);
std::string_view to_string(Distance distance);
std::string_view to_string(ConstraintStatus status);

}  // namespace trueup
