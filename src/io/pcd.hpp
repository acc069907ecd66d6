#pragma once

#include <string>
#include <string_view>

#include "trueup/cloud.hpp"

namespace trueup::io {

bool is_pcd(std::string_view bytes);

/// The Point Cloud Library's format: text, binary or compressed. Throws InputError.
Cloud read_pcd(std::string bytes);

}  // namespace trueup::io
