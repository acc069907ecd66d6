#pragma once

#include <span>
#include <string>
#include <string_view>

#include "trueup/cluster.hpp"
#include "trueup/constraints.hpp"

/// What the summaries for people have in common.
namespace trueup::report {

std::string line(std::string_view heading, std::string_view text);

/// The number and the noun, in the plural if need be.
std::string counted(std::size_t count, std::string_view noun);

/// Empty if no point was skipped.
std::string note_on_missed(std::span<const Patch> patches);

/// How many were enforced, implied and rejected, and why the first few were rejected. Nothing if there are none.
std::string constraint_lines(std::span<const ConstraintReport> constraints);

}  // namespace trueup::report
