#pragma once

#include <optional>
#include <span>

#include "io/ply_header.hpp"
#include "trueup/vec.hpp"

namespace trueup::io {

/// The items of a binary element, taken to be of one length each, with three values in any list. Those can be read in
/// any order, and so on all threads. Each reading fails if anything is unusual, and leaves it to the general reader.
class PlyRecords {
 public:
  /// `bytes` start with the element's first item.
  PlyRecords(const PlyElement& element, std::string_view bytes, std::endian order);

  /// Of all the items together.
  size_t length() const { return stride_ * static_cast<size_t>(element_.count); }

  /// Three plain properties of each item. Nothing if the file ends first, or the element has a list.
  std::optional<std::vector<Vec3>> points(std::span<const PlyProperty* const, 3> axes) const;

  /// Nothing unless the list is the element's only one, and always has three indices from 0 to `last`.
  std::optional<std::vector<std::array<int, 3>>> triangles(const PlyProperty& list, double last) const;

 private:
  bool is_whole() const;
  size_t offset_of(const PlyProperty& property) const { return offsets_[&property - element_.properties.data()]; }
  double value(PlyType type, size_t offset) const;

  const PlyElement& element_;
  std::string_view bytes_;
  std::endian order_;
  std::vector<size_t> offsets_;  ///< By property.
  size_t stride_ = 0;
  int lists_ = 0;
};

}  // namespace trueup::io
