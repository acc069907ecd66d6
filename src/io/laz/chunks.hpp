#pragma once

#include <span>

#include "io/laz/decoder.hpp"
#include "trueup/vec.hpp"

namespace trueup::io::laz {

/// A part of a point's record, such as its place, its time or its colour.
struct Item {
  uint16_t type = 0;
  uint16_t size = 0;
  uint16_t version = 0;
};

/// Whether the functions below can read records of these.
bool can_read(std::span<const Item> items, bool is_layered);

/// The integer coordinates of a chunk's points. Formats 0 to 3 code all fields in one stream,
std::vector<Vec3> read_interleaved(std::string_view chunk, std::span<const Item> items, size_t count);
/// and formats 6 to 10 each in a layer of its own.
std::vector<Vec3> read_layered(std::string_view chunk, std::span<const Item> items, size_t count);

}  // namespace trueup::io::laz
