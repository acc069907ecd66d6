#include "io/ply_records.hpp"

#include <atomic>
#include <cmath>
#include <limits>

#include "io/bytes.hpp"
#include "run/parallel.hpp"

namespace trueup::io {
namespace {

size_t size_of(PlyType type) {
  constexpr std::array<size_t, 10> kSizes{1, 1, 2, 2, 4, 4, 8, 8, 4, 8};  // in the order of PlyType
  return kSizes[static_cast<size_t>(type)];
}

}  // namespace

PlyRecords::PlyRecords(const PlyElement& element, std::string_view bytes, std::endian order)
    : element_(element), bytes_(bytes), order_(order) {
  for (const PlyProperty& property : element.properties) {
    offsets_.push_back(stride_);
    stride_ +=
        property.length_type ? size_of(*property.length_type) + 3 * size_of(property.type) : size_of(property.type);
    lists_ += property.length_type ? 1 : 0;
  }
}

bool PlyRecords::is_whole() const {
  return element_.count <= std::numeric_limits<int>::max() / 2 && length() <= bytes_.size();
}

/// Not a number for the types that no usual writer gives a coordinate, a length or an index.
inline double PlyRecords::value(PlyType type, size_t offset) const {
  switch (type) {
    case PlyType::uint8:
      return load<uint8_t>(bytes_, offset, order_);
    case PlyType::int32:
      return load<int32_t>(bytes_, offset, order_);
    case PlyType::uint32:
      return load<uint32_t>(bytes_, offset, order_);
    case PlyType::float32:
      return load<float>(bytes_, offset, order_);
    case PlyType::float64:
      return load<double>(bytes_, offset, order_);
    default:
      return NAN;
  }
}

std::optional<std::vector<Vec3>> PlyRecords::points(std::span<const PlyProperty* const, 3> axes) const {
  const auto is_real = [](const PlyProperty* axis) { return axis->type >= PlyType::float32; };
  if (lists_ != 0 || !is_whole() || !std::ranges::all_of(axes, is_real)) return std::nullopt;
  std::vector<Vec3> points(element_.count);
  parallel_each(static_cast<int>(element_.count), [&](int i) {
    const auto along = [&](int axis) { return value(axes[axis]->type, i * stride_ + offset_of(*axes[axis])); };
    points[i] = {along(0), along(1), along(2)};
  });
  return points;
}

std::optional<std::vector<std::array<int, 3>>> PlyRecords::triangles(const PlyProperty& list, double last) const {
  if (lists_ != 1 || !is_whole() || list.type >= PlyType::float32) return std::nullopt;
  std::vector<std::array<int, 3>> triangles(element_.count);
  std::atomic<bool> is_unusual = false;
  parallel_each(static_cast<int>(element_.count), [&](int i) {
    const size_t start = i * stride_ + offset_of(list);
    bool is_usual = value(*list.length_type, start) == 3;
    for (size_t k = 0; k < 3 && is_usual; ++k) {
      const double index = value(list.type, start + size_of(*list.length_type) + k * size_of(list.type));
      is_usual = index >= 0 && index <= last;
      triangles[i][k] = is_usual ? static_cast<int>(index) : 0;
    }
    if (!is_usual) is_unusual.store(true, std::memory_order_relaxed);
  });
  return is_unusual ? std::nullopt : std::optional(std::move(triangles));
}

}  // namespace trueup::io
