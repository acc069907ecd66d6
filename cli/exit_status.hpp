#pragma once

namespace trueup::cli {

/// Users' scripts rely on these numbers.
enum class ExitStatus {
  done = 0,
  failed = 1,       ///< The input is bad, or an output cannot be written. Existing outputs are untouched.
  wrong_usage = 2,  ///< The command line is wrong.
  flawed = 3,       ///< A result was written, but it is not what was asked for.
};

}  // namespace trueup::cli
