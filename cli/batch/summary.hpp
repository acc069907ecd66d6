#pragma once

#include <map>

#include "batch/record.hpp"

namespace trueup::cli {

inline constexpr const char* kSummaryName = "summary.csv";
inline constexpr const char* kIndexName = "index.html";

/// The parts of each status.
using Tally = std::map<PartStatus, int>;

/// As in "12 done, 1 bad_input".
std::string to_text(const Tally& tally);

/// Writes summary.csv and the index page from the records, a part at a time. Throws OutputError.
Tally write_summaries(const BatchCommand& command, const BatchState& state);

}  // namespace trueup::cli
