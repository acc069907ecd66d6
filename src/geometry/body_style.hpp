#pragma once

#include <array>
#include <optional>
#include <string>

namespace trueup {

/// Red, green and blue in sRGB, from 0 to 1.
using Colour = std::array<double, 3>;

/// What a file says of a body besides its shape.
struct BodyStyle {
  std::string name;
  std::optional<Colour> colour;

  bool is_plain() const { return name.empty() && !colour; }
};

}  // namespace trueup
