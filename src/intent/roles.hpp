#pragma once

#include <string>

#include "intent/design.hpp"

namespace trueup::intent {

/// What a part's main planes are to a person.
struct Roles {
  /// By the design's face; empty for the others. The main one that looks each way is "top", "bottom", "left", "right",
  /// "front" or "back". One behind it is such as "left_inside", and the rest are such as "top2".
  std::vector<std::string> names;
  /// Pairs of them with nothing but material between: the plates and the walls, the largest first.
  std::vector<std::pair<int, int>> walls;
};

/// By the input's axes if the part lies along them, and else by its natural frame. Only faces with a name take part.
Roles find_roles(const Design& design, std::span<const std::string> face_names);

/// Whether a name is of that kind, and not a letter with a number.
bool is_role(std::string_view name);

}  // namespace trueup::intent
