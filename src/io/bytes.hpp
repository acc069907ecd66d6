#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <string_view>

namespace trueup::io {

/// The number stored at `offset`, all of which must lie within `bytes`.
template <class Number>
Number load(std::string_view bytes, size_t offset, std::endian order = std::endian::little) {
  std::array<char, sizeof(Number)> raw{};
  std::memcpy(raw.data(), bytes.data() + offset, raw.size());
  if (order != std::endian::native) std::ranges::reverse(raw);
  return std::bit_cast<Number>(raw);
}

}  // namespace trueup::io
