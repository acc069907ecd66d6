#pragma once

#include <string>

namespace trueup::intent {

/// The ISO metric or unified inch screw whose clearance hole or coarse tap drill has this diameter, as in
/// "M5 clearance"; or nothing. A hole with a head is never tapped.
std::string screw_for(double diameter, bool has_head);

}  // namespace trueup::intent
