#pragma once

#include <string>

#include "trueup/error.hpp"

namespace trueup {

/// Does the work, and puts the name of what it reads before the message of an InputError.
template <class Work>
auto in_source(const std::string& source, Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(source + ": " + error.what());
  }
}

}  // namespace trueup
