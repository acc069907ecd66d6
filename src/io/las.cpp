#include "io/las.hpp"

#include <fmt/core.h>

#include <map>

#include "io/bytes.hpp"
#include "io/laz/unpack.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

/// Where the header has its fields.
constexpr size_t kMinorVersion = 25;
constexpr size_t kHeaderSize = 94;
constexpr size_t kPointOffset = 96;
constexpr size_t kRecordCount = 100;
constexpr size_t kPointFormat = 104;
constexpr size_t kPointSize = 105;
constexpr size_t kOldPointCount = 107;
constexpr size_t kScales = 131;
constexpr size_t kOffsets = 155;
constexpr size_t kShortestHeader = 227;
constexpr size_t kPointCount = 247;

/// The ids of variable-length records.
constexpr uint16_t kWellKnownText = 2112;
constexpr uint16_t kLaszip = 22204;
constexpr uint16_t kGeoKeys = 34735;

using Records = std::map<uint16_t, std::string_view>;

[[noreturn]] void fail_header() {
  throw InputError("is a LAS file whose header is damaged or cut short; export it again");
}

Records records_of(std::string_view bytes) {
  constexpr size_t kRecordHeader = 54;
  Records records;
  size_t at = load<uint16_t>(bytes, kHeaderSize);
  for (auto left = load<uint32_t>(bytes, kRecordCount); left > 0; --left) {
    if (at + kRecordHeader > bytes.size()) fail_header();
    const size_t length = load<uint16_t>(bytes, at + 20);
    if (const std::string_view owner = bytes.substr(at + 2, 16);
        owner.starts_with("LASF_Projection") || owner.starts_with("laszip"))
      records[load<uint16_t>(bytes, at + 18)] = bytes.substr(at + kRecordHeader, length);
    at += kRecordHeader + length;
  }
  return records;
}

/// In millimetres, if the file has a coordinate system.
std::optional<double> unit_of(Records& records) {
  constexpr uint16_t kLinearUnits = 3076;
  const std::map<uint16_t, double> by_code{{9001, 1000}, {9002, 304.8}, {9003, 1.2e6 / 3937}};
  const std::string_view keys = records[kGeoKeys];
  for (size_t at = 8; at + 8 <= keys.size(); at += 8)
    if (const auto unit = by_code.find(load<uint16_t>(keys, at + 6));
        load<uint16_t>(keys, at) == kLinearUnits && unit != by_code.end())
      return unit->second;
  // The last unit of a system that is not geographic is its length, as in UNIT["metre",1].
  std::string_view text = records[kWellKnownText];
  if (text.starts_with("GEO") || text.rfind("UNIT[") == std::string_view::npos) return std::nullopt;
  text = text.substr(text.rfind("UNIT["));
  text.remove_prefix(text.find(',') + 1);
  const double metres = parse_number(text.substr(0, text.find_first_of(",]"))).value_or(0);
  return metres > 0 ? std::optional(1000 * metres) : std::nullopt;
}

std::vector<Vec3> plain_points(std::string_view data, size_t count, size_t size) {
  if (data.size() / size < count)
    throw InputError(
        fmt::format("ends after {} of the {} points that it announces; export it again", data.size() / size, count));
  std::vector<Vec3> points(count);
  for (size_t i = 0; i < count; ++i)
    points[i] = {1.0 * load<int32_t>(data, i * size), 1.0 * load<int32_t>(data, i * size + 4),
                 1.0 * load<int32_t>(data, i * size + 8)};
  return points;
}

}  // namespace

bool is_las(std::string_view bytes) { return bytes.starts_with("LASF"); }

Shape read_las(std::string_view bytes) {
  constexpr size_t kShortestPoint = 20;
  constexpr unsigned kIsPacked = 0xC0;
  if (bytes.size() < kShortestHeader) fail_header();
  const size_t start = load<uint32_t>(bytes, kPointOffset);
  const size_t size = load<uint16_t>(bytes, kPointSize);
  if (start > bytes.size() || size < kShortestPoint) fail_header();
  size_t count = load<uint32_t>(bytes, kOldPointCount);
  if (count == 0 && bytes[kMinorVersion] >= 4 && start >= kPointCount + 8) count = load<uint64_t>(bytes, kPointCount);
  if (count == 0) throw InputError("holds no points; export it again");
  if (count > kMostPoints) throw InputError(fmt::format("has more than {} points; thin it out", kMostPoints));
  Records records = records_of(bytes);
  const bool is_packed = (load<uint8_t>(bytes, kPointFormat) & kIsPacked) != 0;
  Shape shape{{is_packed ? laz::unpack(bytes, start, records[kLaszip], count)
                         : plain_points(bytes.substr(start), count, size)}};
  const std::optional<double> unit = unit_of(records);
  shape.states_unit = unit.has_value();
  const auto vector_at = [&](size_t at) {
    return Vec3{load<double>(bytes, at), load<double>(bytes, at + 8), load<double>(bytes, at + 16)};
  };
  const Vec3 scale = vector_at(kScales);
  const Vec3 offset = vector_at(kOffsets);
  for (Vec3& p : shape.mesh.vertices) {
    p = unit.value_or(1) * (Vec3{p.x * scale.x, p.y * scale.y, p.z * scale.z} + offset);
    if (!is_sound(p)) throw InputError("has a coordinate that is not finite or too large; export it again");
  }
  return shape;
}

}  // namespace trueup::io
