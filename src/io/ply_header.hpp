#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "io/scanner.hpp"

namespace trueup::io {

enum class PlyType : uint8_t { int8, uint8, int16, uint16, int32, uint32, int64, uint64, float32, float64 };

struct PlyProperty {
  std::string_view name;
  PlyType type = PlyType::float32;
  std::optional<PlyType> length_type;  ///< For a list.
};

struct PlyElement {
  std::string_view name;
  int64_t count = 0;
  std::vector<PlyProperty> properties;
};

/// Its names point into the scanner's text.
struct PlyHeader {
  std::optional<std::endian> byte_order;  ///< None for text.
  std::vector<PlyElement> elements;
};

/// Reads from "ply" to "end_header". Throws InputError.
PlyHeader read_ply_header(Scanner& scanner);

}  // namespace trueup::io
