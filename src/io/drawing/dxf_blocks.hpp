#pragma once

#include <map>

#include "io/drawing/dxf_curves.hpp"

namespace trueup::drawing {

/// An entity of model space or of a block.
struct Member {
  int record = 0;
  int length = 1;
  std::optional<FlatCurve> curve;
  int block = -1;  ///< The one that it inserts, if that is to be resolved.
};

struct Block {
  std::string name;
  Vec3 base;
  std::vector<Member> members;
  bool only_curves = true;  ///< Nothing is left of an insert once its curves are taken out.
};

/// Model space first, then the blocks. An insert is left unresolved if it is tilted, clipped, external, hidden or in
/// paper space. So is every insert of a block that holds more than curves and is also used where it is not resolved, as
/// the curves cannot be taken out of that block. Throws InputError for cycles and beyond the limits.
std::vector<Block> read_blocks(std::span<const Record> records);

/// Where an INSERT puts its block, once for each cell of its array.
std::vector<Level> placements_of(const Record& insert, const Block& block);

}  // namespace trueup::drawing
