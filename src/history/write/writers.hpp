#pragma once

#include <span>

#include "history/program.hpp"

namespace trueup::history {

// Each takes one program for each body, and the part's name, which may be any text.

std::string write_script(std::span<const Program> programs, std::string_view title);
std::string write_macro(std::span<const Program> programs, std::string_view title);
std::string write_openscad(std::span<const Program> programs, std::string_view title);

bool is_in_openscad(const Program& program, const Step& step);

}  // namespace trueup::history
