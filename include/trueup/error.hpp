#pragma once

#include <stdexcept>

namespace trueup {

/// The input is bad. The message names the file, the place, the cause and, where there is one, the cure.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An output cannot be written. Whatever stood at its path is untouched.
class OutputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace trueup
