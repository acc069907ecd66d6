#include "io/pcd.hpp"

#include <fmt/core.h>

#include "geometry/vector_tools.hpp"
#include "io/bytes.hpp"
#include "io/limits.hpp"
#include "io/point_table.hpp"
#include "io/scanner.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

constexpr size_t kLongestHeader = 65536;
constexpr int64_t kMostValues = 65536;
/// LZF's longest copy is 264 bytes for 3.
constexpr size_t kHighestLzfRatio = 88;

struct Field {
  std::string_view name;
  int64_t size = 4;
  int64_t count = 1;
  bool is_float = true;
};

struct Header {
  std::vector<Field> fields;
  int64_t points = 0;
  std::string_view encoding;
};

int64_t read_count(Scanner& scanner, std::string_view what, int64_t most) {
  const int64_t value = scanner.integer(what);
  if (value < 0 || value > most) scanner.fail(fmt::format("{} of {} is impossible", what, value));
  return value;
}

Header read_header(Scanner& scanner) {
  Header header;
  int64_t grid = 1;
  std::optional<int64_t> points;
  for (; header.encoding.empty(); scanner.skip_line()) {
    const std::string_view key = scanner.any_word();
    if (key.empty()) scanner.fail("the header has no DATA line");
    if (is_keyword(key, "fields"))
      for (auto name = scanner.word(); !name.empty(); name = scanner.word()) header.fields.push_back({name});
    for (Field& field : header.fields) {
      if (is_keyword(key, "size")) field.size = read_count(scanner, "a size", sizeof(double));
      if (is_keyword(key, "count")) field.count = read_count(scanner, "a count", kMostValues);
      if (is_keyword(key, "type")) field.is_float = is_keyword(scanner.word(), "f");
    }
    if (is_keyword(key, "width") || is_keyword(key, "height"))
      grid = std::min<int64_t>(kMostPoints, grid * read_count(scanner, "a number of points", kMostPoints));
    if (is_keyword(key, "points")) points = read_count(scanner, "a number of points", kMostPoints);
    if (is_keyword(key, "data")) header.encoding = scanner.word();
  }
  header.points = points.value_or(grid);
  return header;
}

std::optional<std::array<int, 3>> find_fields(const Header& header, std::string_view prefix) {
  std::array<int, 3> found{};
  for (int axis = 0; axis < 3; ++axis) {
    const std::string name = std::string(prefix) + static_cast<char>('x' + axis);
    const auto field = std::ranges::find_if(header.fields, [&](const Field& f) { return is_keyword(f.name, name); });
    if (field == header.fields.end() || !field->is_float || field->count != 1 || (field->size != 4 && field->size != 8))
      return std::nullopt;
    found[axis] = static_cast<int>(field - header.fields.begin());
  }
  return found;
}

/// Of the fields before one: their values, or their bytes.
int64_t width_before(const Header& header, int field, bool in_bytes) {
  int64_t width = 0;
  for (int f = 0; f < field; ++f) width += header.fields[f].count * (in_bytes ? header.fields[f].size : 1);
  return width;
}

std::string unpack_lzf(std::string_view packed, size_t size) {
  const auto damaged = [] { return InputError("its compressed data are damaged; export it again"); };
  if (size > kHighestLzfRatio * packed.size()) throw damaged();
  std::string plain;
  plain.reserve(size);
  size_t at = 0;
  const auto next = [&]() -> size_t {
    return at < packed.size() ? static_cast<uint8_t>(packed[at++]) : throw damaged();
  };
  while (at < packed.size() && plain.size() < size) {
    const size_t control = next();
    size_t length = control >> 5U;
    if (length == 0) {
      for (size_t i = 0; i <= control; ++i) plain += static_cast<char>(next());
      continue;
    }
    if (length == 7) length += next();
    const size_t back = ((control & 31U) << 8U) + next() + 1;
    if (back > plain.size()) throw damaged();
    for (size_t i = 0; i < length + 2; ++i) plain += plain[plain.size() - back];
  }
  if (plain.size() != size) throw damaged();
  return plain;
}

/// Compressed data hold each field for all points, and the others each point with all its fields.
std::vector<Vec3> read_vectors(std::string_view data, const Header& header, const std::array<int, 3>& fields,
                               bool by_field) {
  const int64_t row = width_before(header, count_of(header.fields), true);
  std::vector<Vec3> vectors(header.points);
  for (int axis = 0; axis < 3; ++axis) {
    const int64_t size = header.fields[fields[axis]].size;
    const int64_t first = width_before(header, fields[axis], true) * (by_field ? header.points : 1);
    for (int64_t i = 0; i < header.points; ++i) {
      const size_t at = first + i * (by_field ? size : row);
      vectors[i].*std::array{&Vec3::x, &Vec3::y, &Vec3::z}[axis] =
          size == 4 ? load<float>(data, at, std::endian::little) : load<double>(data, at, std::endian::little);
    }
  }
  return vectors;
}

Cloud read_binary(std::string_view data, const Header& header, const PointColumns& fields) {
  const bool packed = is_keyword(header.encoding, "binary_compressed");
  const int64_t row = width_before(header, count_of(header.fields), true);
  std::string unpacked;
  if (packed && data.size() >= 8)
    data = unpacked = unpack_lzf(data.substr(8, load<uint32_t>(data, 0, std::endian::little)),
                                 load<uint32_t>(data, 4, std::endian::little));
  if (std::ssize(data) / row < header.points)
    throw InputError(
        fmt::format("ends inside point {} of {}; export it again", std::ssize(data) / row + 1, header.points));
  Cloud cloud{read_vectors(data, header, fields.place, packed)};
  if (fields.normal) cloud.normals = read_vectors(data, header, *fields.normal, packed);
  for (size_t i = 0; i < cloud.points.size(); ++i)
    if (!is_sound(cloud.points[i]) && !is_missed(cloud.points[i]))
      throw InputError(
          fmt::format("point {} has a coordinate that is not finite or too large; export it again", i + 1));
  return cloud;
}

Cloud read_text(std::string_view text, size_t start, const Header& header, PointColumns columns) {
  const auto to_values = [&](std::array<int, 3>& fields) {
    for (int& field : fields) field = static_cast<int>(width_before(header, field, false));
  };
  to_values(columns.place);
  if (columns.normal) to_values(*columns.normal);
  columns.count = static_cast<int>(width_before(header, count_of(header.fields), false));
  Cloud cloud = read_point_rows(text, start, columns);
  if (std::ssize(cloud.points) < header.points)
    throw InputError(fmt::format("ends after point {} of {}; export it again", cloud.points.size(), header.points));
  return cloud;
}

}  // namespace

bool is_pcd(std::string_view bytes) {
  constexpr size_t kEnough = 2048;
  const std::string start = decode_text(std::string(bytes.substr(0, kEnough)));
  Scanner scanner(start);
  std::string_view key = scanner.any_word();
  if (is_keyword(key, "version")) {
    scanner.skip_line();
    key = scanner.any_word();
  }
  return is_keyword(key, "fields");
}

Cloud read_pcd(std::string bytes) {
  const std::string start = decode_text(bytes.substr(0, kLongestHeader));
  Scanner scanner(start);
  const Header header = read_header(scanner);
  const auto place = find_fields(header, "");
  if (!place) throw InputError("has no fields x, y and z of type F; export it again with the coordinates");
  const PointColumns fields{*place, find_fields(header, "normal_")};
  if (is_keyword(header.encoding, "ascii"))
    return read_text(decode_text(std::move(bytes)), scanner.offset(), header, fields);
  if (!is_keyword(header.encoding, "binary") && !is_keyword(header.encoding, "binary_compressed"))
    scanner.fail_expected("ascii, binary or binary_compressed", header.encoding);
  // Decoding may have shortened the header's lines, but not changed their number.
  size_t data = 0;
  for (auto lines = std::ranges::count(start.substr(0, scanner.offset()), '\n'); lines >= 0; --lines)
    data = std::min(bytes.find('\n', data), bytes.size() - 1) + 1;
  return read_binary(std::string_view(bytes).substr(data), header, fields);
}

}  // namespace trueup::io
