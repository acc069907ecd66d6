#include "io/ply.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include "io/bytes.hpp"
#include "io/limits.hpp"
#include "io/ply_header.hpp"
#include "io/ply_records.hpp"
#include "io/polygon.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

/// The values after the header, in either encoding.
class Values {
 public:
  explicit Values(const Scanner& scanner) : scanner_(scanner) {}
  Values(std::string_view bytes, std::endian order) : bytes_(bytes), order_(order) {}

  void start(const PlyElement& element, int64_t index) {
    element_ = &element;
    index_ = index;
  }

  double next(PlyType type) { return scanner_ ? next_text(*scanner_) : next_binary(type); }

  /// For a value that nothing uses, and that may so be anything.
  void skip(PlyType type) {
    if (!scanner_) {
      next_binary(type);
    } else if (scanner_->any_word().empty()) {
      fail_cut();
    }
  }

  /// Nothing for text.
  std::optional<PlyRecords> records(const PlyElement& element) const {
    return scanner_ ? std::nullopt : std::optional<PlyRecords>({element, bytes_, order_});
  }
  void pass(const PlyRecords& records) { bytes_.remove_prefix(records.length()); }

  /// Text has one item a line; a value too many would shift all that follow.
  void finish_item() {
    if (scanner_ && !scanner_->word().empty()) fail("has more values than the header lists");
  }

  void finish() {
    if (scanner_ && scanner_->find_word()) scanner_->fail("more follows than the header counts");
  }

  [[noreturn]] void fail(std::string_view cause) const { fail_with(fmt::format("{} {}", place(), cause)); }

 private:
  std::string place() const {
    const std::string name = quote(element_->name);
    return fmt::format("{} {} of {}", name.substr(1, name.size() - 2), index_ + 1, element_->count);
  }

  [[noreturn]] void fail_with(std::string_view message) const {
    if (scanner_) scanner_->fail(message);
    throw InputError(fmt::format("{}; export it again", message));
  }

  [[noreturn]] void fail_cut() const { fail_with("ends inside " + place()); }

  double next_text(Scanner& scanner) const {
    const std::string_view word = scanner.any_word();
    if (word.empty()) fail_cut();
    const auto value = parse_number(word);
    if (!value) scanner.fail_expected("a number", word);
    return *value;
  }

  template <class Number>
  double take() {
    if (bytes_.size() < sizeof(Number)) fail_cut();
    const auto value = load<Number>(bytes_, 0, order_);
    bytes_.remove_prefix(sizeof(Number));
    return static_cast<double>(value);
  }

  double next_binary(PlyType type) {
    static constexpr std::array kReaders{// In the order of PlyType.
                                         &Values::take<int8_t>,   &Values::take<uint8_t>,  &Values::take<int16_t>,
                                         &Values::take<uint16_t>, &Values::take<int32_t>,  &Values::take<uint32_t>,
                                         &Values::take<int64_t>,  &Values::take<uint64_t>, &Values::take<float>,
                                         &Values::take<double>};
    return (this->*kReaders[static_cast<size_t>(type)])();
  }

  std::optional<Scanner> scanner_;
  std::string_view bytes_;
  std::endian order_ = std::endian::little;
  const PlyElement* element_ = nullptr;
  int64_t index_ = 0;
};

bool is_whole_within(double value, double least, double most) {
  return value >= least && value <= most && value == std::floor(value);
}

int read_length(Values& values, const PlyProperty& property) {
  if (!property.length_type) return 1;
  const double length = values.next(*property.length_type);
  if (!is_whole_within(length, 0, std::numeric_limits<int>::max())) {
    values.fail(fmt::format("has a list of length {}", length));
  }
  return static_cast<int>(length);
}

/// Reads each item of an element. `read(property)` takes the properties that it wants, and returns false for others.
template <class Read, class Done>
void read_items(Values& values, const PlyElement& element, const Read& read, const Done& done) {
  for (int64_t i = 0; i < element.count && !element.properties.empty(); ++i) {
    values.start(element, i);
    for (const PlyProperty& property : element.properties) {
      if (read(property)) continue;
      for (int left = read_length(values, property); left > 0; --left) values.skip(property.type);
    }
    values.finish_item();
    done();
  }
}

const PlyProperty& find_property(const PlyElement& element, std::string_view name, std::string_view alias, bool list) {
  const auto found = std::ranges::find_if(element.properties, [&](const PlyProperty& property) {
    return (is_keyword(property.name, name) || is_keyword(property.name, alias)) &&
           property.length_type.has_value() == list;
  });
  if (found != element.properties.end()) return *found;
  throw InputError(fmt::format("the element {} has no property '{}'; export it again", quote(element.name), name));
}

/// False, and nothing is read, unless the element is binary and as usual.
bool read_vertex_records(Values& values, const PlyElement& element, std::span<const PlyProperty* const> wanted,
                         bool is_cloud, Shape& shape) {
  const std::optional<PlyRecords> records = values.records(element);
  auto points = records && shape.mesh.vertices.empty() ? records->points(wanted.first<3>()) : std::nullopt;
  if (!points ||
      !std::ranges::all_of(*points, [&](const Vec3& p) { return is_sound(p) || (is_cloud && is_missed(p)); }))
    return false;
  auto normals = wanted.size() > 3 ? records->points(wanted.last<3>()) : std::vector<Vec3>{};
  if (!normals) return false;
  shape.mesh.vertices = std::move(*points);
  shape.normals = std::move(*normals);
  values.pass(*records);
  return true;
}

/// Only a cloud's normals are read, and only a cloud may have points that its scanner missed.
void read_vertices(Values& values, const PlyElement& element, bool is_cloud, Shape& shape) {
  std::vector wanted{&find_property(element, "x", "x", false), &find_property(element, "y", "y", false),
                     &find_property(element, "z", "z", false)};
  for (const std::string_view name : {"nx", "ny", "nz"})
    for (const PlyProperty& property : element.properties)
      if (is_cloud && !property.length_type && is_keyword(property.name, name)) wanted.push_back(&property);
  std::array<double, 6> row{};
  if (wanted.size() != row.size()) wanted.resize(3);
  if (read_vertex_records(values, element, wanted, is_cloud, shape)) return;
  const auto read = [&](const PlyProperty& property) {
    const auto found = std::ranges::find(wanted, &property);
    if (found != wanted.end()) row[found - wanted.begin()] = values.next(property.type);
    return found != wanted.end();
  };
  read_items(values, element, read, [&] {
    const Vec3& point = shape.mesh.vertices.emplace_back(Vec3{row[0], row[1], row[2]});
    if (wanted.size() == row.size()) shape.normals.push_back({row[3], row[4], row[5]});
    if (!is_sound(point) && !(is_cloud && is_missed(point)))
      values.fail("has a coordinate that is not finite or too large");
  });
}

/// Lists of vertex numbers, end to end.
struct Lists {
  std::vector<int> indices;
  std::vector<size_t> ends;
};

const PlyProperty& index_list(const PlyElement& element) {
  return find_property(element, "vertex_indices", "vertex_index", true);
}

double last_index(int64_t vertices) {
  return std::min<double>(static_cast<double>(vertices - 1), std::numeric_limits<int>::max());
}

/// False, and nothing is read, unless the element is binary and has only triangles.
bool read_triangle_records(Values& values, const PlyElement& element, int64_t vertices, Mesh& mesh) {
  const std::optional<PlyRecords> records = values.records(element);
  auto triangles = records ? records->triangles(index_list(element), last_index(vertices)) : std::nullopt;
  if (!triangles) return false;
  mesh.triangles = std::move(*triangles);
  values.pass(*records);
  return true;
}

/// `least` is -1 for strips, where that value starts a new one.
void read_lists(Values& values, const PlyElement& element, int least, int64_t vertices, Lists& lists) {
  const PlyProperty& wanted = index_list(element);
  const double last = last_index(vertices);
  const auto read = [&](const PlyProperty& property) {
    if (&property != &wanted) return false;
    for (int left = read_length(values, property); left > 0; --left) {
      const double index = values.next(property.type);
      if (!is_whole_within(index, least, last)) {
        values.fail(fmt::format("uses vertex {}, but the vertices are numbered 0 to {}", index, last));
      }
      if (index < 0) {
        lists.ends.push_back(lists.indices.size());
      } else {
        lists.indices.push_back(static_cast<int>(index));
      }
    }
    return true;
  };
  read_items(values, element, read, [&] { lists.ends.push_back(lists.indices.size()); });
}

void add_strip(Mesh& mesh, std::span<const int> strip) {
  for (size_t i = 2; i < strip.size(); ++i) {
    mesh.triangles.push_back({strip[i - 2 + i % 2], strip[i - 1 - i % 2], strip[i]});
  }
}

void add_lists(Mesh& mesh, const Lists& lists, void (*add)(Mesh&, std::span<const int>)) {
  size_t start = 0;
  for (const size_t end : lists.ends) {
    if (end - start >= 3) add(mesh, std::span(lists.indices).subspan(start, end - start));
    start = end;
  }
}

Shape read_body(Values values, const PlyHeader& header) {
  int64_t vertices = 0;
  bool is_cloud = true;
  for (const PlyElement& element : header.elements) {
    if (is_keyword(element.name, "vertex")) vertices = std::max(vertices, element.count);
    if (element.count > 0 && (is_keyword(element.name, "face") || is_keyword(element.name, "tristrips")))
      is_cloud = false;
  }
  Shape shape;
  Lists faces;  // They may come before the vertices, which cutting them up needs.
  Lists strips;
  for (const PlyElement& element : header.elements) {
    if (element.count == 0) continue;
    if (is_keyword(element.name, "vertex")) {
      read_vertices(values, element, is_cloud, shape);
    } else if (is_keyword(element.name, "face")) {
      const bool is_first = faces.ends.empty() && shape.mesh.triangles.empty();
      if (!is_first || !read_triangle_records(values, element, vertices, shape.mesh))
        read_lists(values, element, 0, vertices, faces);
    } else if (is_keyword(element.name, "tristrips")) {
      read_lists(values, element, -1, vertices, strips);
    } else {
      read_items(
          values, element, [](const PlyProperty&) { return false; }, [] {});
    }
  }
  values.finish();
  add_lists(shape.mesh, faces, add_polygon);
  add_lists(shape.mesh, strips, add_strip);
  return shape;
}

/// The length of a header in single bytes, with its line end; 0 if the file has none such.
size_t header_length(std::string_view bytes) {
  for (size_t start = 0, end = 0; (end = bytes.find_first_of("\r\n", start)) != std::string_view::npos;
       start = end + 1) {
    if (!is_keyword(Scanner(bytes.substr(start, end - start)).word(), "end_header")) continue;
    // After a lone CR the data may start with the byte LF, so the first line tells whether the file has those.
    const bool crlf = bytes.substr(bytes.find_first_of("\r\n"), 2).find('\n') != std::string_view::npos &&
                      bytes.substr(end, 2) == "\r\n";
    return end + (crlf ? 2 : 1);
  }
  return 0;
}

}  // namespace

bool is_ply(std::string_view bytes) {
  constexpr size_t kEnoughForFirstLine = 256;
  const std::string start = decode_text(std::string(bytes.substr(0, kEnoughForFirstLine)));
  Scanner scanner(start);
  return is_keyword(scanner.any_word(), "ply") && scanner.word().empty();
}

Shape read_ply(std::string bytes) {
  if (const size_t length = header_length(bytes); length > 0) {
    const std::string text = decode_text(bytes.substr(0, length));
    Scanner scanner(text);
    const PlyHeader header = read_ply_header(scanner);
    if (header.byte_order) return read_body({std::string_view(bytes).substr(length), *header.byte_order}, header);
  }
  const std::string text = decode_text(std::move(bytes));
  Scanner scanner(text);
  const PlyHeader header = read_ply_header(scanner);
  if (header.byte_order) scanner.fail("the header announces binary data, but none follows");
  return read_body(Values(scanner), header);
}

}  // namespace trueup::io
