#pragma once

#include <cstdint>
#include <string_view>

#include "brep/solid.hpp"

namespace trueup::brep {

/// From the worst to the slightest.
enum class FaultKind : std::uint8_t {
  open,        ///< A loop does not close, or an edge is not run along once in each direction.
  inside_out,  ///< A shell's volume has the wrong sign, or a void lies outside its body.
  loop,        ///< A loop runs the wrong way, or lies on the wrong side of another.
  gap,         ///< An edge or a corner lies too far off a face.
  crossing,    ///< A face passes through another, by more than their gaps.
  fold,        ///< A free-form surface turns over.
  short_edge,  ///< An edge's two corners lie within each other's gaps.
  contact,     ///< Faces, edges or corners that share nothing there lie within each other's gaps.
  // The rest are no faults of the solid, but a reader with other margins may take them for contacts.
  graze,      ///< An edge leaves a corner along a face or another edge.
  near_miss,  ///< Things lie within a few times their gaps.
};

struct Fault {
  FaultKind kind = FaultKind::open;
  FaceId face;
  Vec3 place;
  FaceId other;       ///< The face that it meets.
  EdgeId edge;        ///< Where it is that edge of the face that is at fault,
  EdgeId other_edge;  ///< and that of the other.

  bool is_real() const { return kind < FaultKind::graze; }
};

/// What a face with this fault does, as in "f3 crosses f7".
constexpr std::string_view describe(FaultKind kind) {
  constexpr std::array<std::string_view, 10> kWords{"is not closed",
                                                    "is inside out",
                                                    "has a loop on the wrong side",
                                                    "leaves a gap at an edge",
                                                    "crosses",
                                                    "folds over",
                                                    "has an edge that is shorter than its gaps",
                                                    "touches",
                                                    "grazes",
                                                    "nearly touches"};
  return kWords[static_cast<int>(kind)];
}

}  // namespace trueup::brep
