#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "brep/solid.hpp"

namespace trueup {

inline constexpr const char* kUndrawn = "cannot be drawn when it is read back";

/// What keeps a result from being a valid solid, whether the check, the deviation or the audit found it.
struct Flaw {
  enum class Harm : std::uint8_t {
    spoils,     ///< Programs cannot use the file, or it is not the part.
    crosses,    ///< They open it, but modelling with it may fail.
    unchecked,  ///< OpenCASCADE could not be asked.
  };

  Harm harm = Harm::spoils;
  FaceId face;
  std::string deed;  ///< What the face does, such as "crosses".
  Vec3 place;
  FaceId other;                ///< What it does that to.
  bool is_readers = false;     ///< The audit found it.
  std::vector<Vec3> on_edges;  ///< A point of each edge at fault, where those are known.
};

}  // namespace trueup
