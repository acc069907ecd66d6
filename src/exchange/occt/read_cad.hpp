#pragma once

#include <string>

#include "part/cad_model.hpp"

namespace trueup {

// These read a file's text with its products, names and colours, and join loose faces. `name` is for a
// product that has none. They throw InputError, which leaves naming the file to the caller.

CadModel read_step(const std::string& text, const std::string& name);
CadModel read_iges(const std::string& text, const std::string& name);

}  // namespace trueup
