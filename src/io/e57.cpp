#include "io/e57.hpp"

#include <fmt/core.h>

#include "io/assembler.hpp"
#include "io/bytes.hpp"
#include "io/limits.hpp"
#include "io/shape.hpp"
#include "io/text.hpp"
#include "io/xml.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

using pugi::xml_node;

constexpr size_t kHeader = 48;
constexpr size_t kPage = 1024;
constexpr size_t kPayload = 1020;

[[noreturn]] void fail_short() { throw InputError("is an E57 file that is damaged or cut short; export it again"); }

/// CRC-32C.
uint32_t checksum(std::string_view bytes) {
  static constexpr auto kTable = [] {
    std::array<uint32_t, 256> table{};
    for (uint32_t i = 0; i < table.size(); ++i) {
      table[i] = i;
      for (int bit = 0; bit < 8; ++bit) table[i] = table[i] >> 1U ^ ((table[i] & 1U) != 0 ? 0x82F63B78 : 0);
    }
    return table;
  }();
  uint32_t sum = ~0U;
  for (const char byte : bytes) sum = sum >> 8U ^ kTable[(sum ^ static_cast<uint8_t>(byte)) & 0xFFU];
  return ~sum;
}

/// At least `size` bytes from an offset that counts the checksums too.
std::string_view from_offset(std::string_view content, uint64_t physical, uint64_t size) {
  const uint64_t start = physical / kPage * kPayload + physical % kPage;
  if (start > content.size() || size > content.size() - start) fail_short();
  return content.substr(start);
}

/// One field of all the records of a scan.
struct Column {
  std::string bytes;
  unsigned bits = 0;
  bool is_float = false;
  double minimum = 0;
  double scale = 1;
  double offset = 0;

  double at(size_t index) const {
    if (is_float) return bits == 32 ? load<float>(bytes, 4 * index) : load<double>(bytes, 8 * index);
    uint64_t value = 0;
    for (unsigned done = 0; done < bits;) {
      const size_t bit = index * bits + done;
      value |= (uint64_t{static_cast<uint8_t>(bytes[bit / 8])} >> bit % 8) << done;
      done += 8 - bit % 8;
    }
    if (bits < 64) value &= (uint64_t{1} << bits) - 1;
    return (static_cast<double>(value) + minimum) * scale + offset;
  }
};

Column column_of(xml_node field) {
  if (attribute(field, "type") == "Float")
    return {.bits = attribute(field, "precision") == "single" ? 32U : 64U, .is_float = true};
  const int64_t minimum = field.attribute("minimum").as_llong(INT64_MIN);
  const uint64_t range =
      static_cast<uint64_t>(field.attribute("maximum").as_llong(INT64_MAX)) - static_cast<uint64_t>(minimum);
  return {.bits = static_cast<unsigned>(std::bit_width(range)),
          .minimum = static_cast<double>(minimum),
          .scale = parse_number(attribute(field, "scale")).value_or(1),
          .offset = parse_number(attribute(field, "offset")).value_or(0)};
}

/// The fields of a record, in the order of their streams.
void list_leaves(xml_node node, std::vector<xml_node>& leaves, size_t depth) {
  if (depth > kDeepestComponents) fail_short();
  for (const xml_node field : node.children())
    if (attribute(field, "type") == "Structure" || attribute(field, "type") == "Vector") {
      list_leaves(field, leaves, depth + 1);
    } else if (field.type() == pugi::node_element) {
      leaves.push_back(field);
    }
}

class ScanReader {
 public:
  ScanReader(std::string_view content, xml_node points) : count_(points.attribute("recordCount").as_ullong()) {
    list_leaves(child(points, "prototype"), leaves_, 0);
    for (const xml_node field : leaves_)
      if (const std::string_view name = local_name(field.name());
          name.starts_with("cartesian") || name.starts_with("spherical") || name.starts_with("normal"))
        columns_.emplace(name, column_of(field));
    if (count_ > 0) read_packets(content, points.attribute("fileOffset").as_ullong());
    size_t bits = 0;
    for (const auto& [name, column] : columns_) {
      if (count_ > kMostPoints || column.bytes.size() * 8 < count_ * column.bits) fail_short();
      bits += column.bits;
    }
    if (count_ > 0 && bits < 8) throw InputError("has a scan without coordinates; export it again");
  }

  size_t bytes_read() const { return bytes_read_; }

  void add_to(Cloud& cloud, const Transform& pose) const {
    const bool is_cartesian = columns_.contains("cartesianX");
    const auto place = is_cartesian ? find("cartesianX", "cartesianY", "cartesianZ")
                                    : find("sphericalRange", "sphericalAzimuth", "sphericalElevation");
    const auto normal = find("normalX", "normalY", "normalZ");
    const auto state = columns_.find(is_cartesian ? "cartesianInvalidState" : "sphericalInvalidState");
    if (!place && count_ > 0) throw InputError("has a scan without coordinates; export it again");
    for (size_t i = 0; place && i < count_; ++i) {
      const auto vector = [i](const Triple& columns) {
        return Vec3{columns[0]->at(i), columns[1]->at(i), columns[2]->at(i)};
      };
      Vec3 p = vector(*place);
      if (!is_cartesian) p = p.x * Vec3{std::cos(p.z) * std::cos(p.y), std::cos(p.z) * std::sin(p.y), std::sin(p.z)};
      p = state != columns_.end() && state->second.at(i) != 0 ? Vec3{NAN, NAN, NAN}
                                                              : kMillimetresPerMetre * pose.point(p);
      if (!is_sound(p) && !is_missed(p))
        throw InputError("has a coordinate that is not finite or too large; export it again");
      cloud.points.push_back(p);
      if (normal) cloud.normals.push_back(pose.direction(vector(*normal)));
    }
  }

 private:
  using Triple = std::array<const Column*, 3>;

  std::optional<Triple> find(std::string_view x, std::string_view y, std::string_view z) const {
    if (!columns_.contains(x) || !columns_.contains(y) || !columns_.contains(z)) return std::nullopt;
    return Triple{&columns_.at(x), &columns_.at(y), &columns_.at(z)};
  }

  void read_packets(std::string_view content, uint64_t offset) {
    constexpr size_t kSectionHeader = 32;
    constexpr size_t kPacketHeader = 4;
    constexpr char kData = 1;
    std::string_view section = from_offset(content, offset, kSectionHeader);
    const auto length = load<uint64_t>(section, 8);
    const auto skipped =
        static_cast<size_t>(from_offset(content, load<uint64_t>(section, 16), 0).data() - section.data());
    if (length > section.size() || skipped > length) fail_short();
    bytes_read_ = length;
    for (section = section.substr(skipped, length - skipped); section.size() >= kPacketHeader;) {
      const std::string_view packet = section.substr(0, size_t{1} + load<uint16_t>(section, 2));
      if (packet[0] == kData) read_packet(packet);
      section.remove_prefix(packet.size());
    }
  }

  void read_packet(std::string_view packet) {
    constexpr size_t kLengths = 6;
    size_t start = kLengths + 2 * leaves_.size();
    if (packet.size() < start || load<uint16_t>(packet, 4) != leaves_.size()) fail_short();
    for (size_t k = 0; k < leaves_.size(); ++k) {
      const size_t length = load<uint16_t>(packet, kLengths + 2 * k);
      if (start + length > packet.size()) fail_short();
      if (const auto column = columns_.find(local_name(leaves_[k].name())); column != columns_.end())
        column->second.bytes += packet.substr(start, length);
      start += length;
    }
  }

  size_t count_;
  size_t bytes_read_ = 0;
  std::vector<xml_node> leaves_;
  std::map<std::string_view, Column> columns_;
};

/// A number that is left empty is 0.
Transform pose_of(const Xml& xml, xml_node pose) {
  const auto value = [&](const char* group, const char* name) {
    const std::string_view word = content(child(child(pose, group), name));
    return word.empty() ? 0 : xml.number(pose, name, word);
  };
  const auto vector = [&](const char* group) { return Vec3{value(group, "x"), value(group, "y"), value(group, "z")}; };
  return {Transform::turning(value("rotation", "w"), vector("rotation")).axes, vector("translation")};
}

}  // namespace

bool is_e57(std::string_view bytes) { return bytes.starts_with("ASTM-E57"); }

Shape read_e57_content(std::string_view content) {
  if (content.size() < kHeader) fail_short();
  const auto length = load<uint64_t>(content, 32);
  const Xml xml(std::string(from_offset(content, load<uint64_t>(content, 24), length).substr(0, length)));
  Cloud cloud;
  size_t bytes_read = 0;
  for_each_child(child(xml.root("e57Root"), "data3D"), "vectorChild", [&](xml_node scan) {
    const ScanReader reader(content, child(scan, "points"));
    // Scans that share their data could stand for any number of points.
    bytes_read += reader.bytes_read();
    if (bytes_read > content.size()) fail_short();
    reader.add_to(cloud, pose_of(xml, child(scan, "pose")));
  });
  if (cloud.points.empty()) throw InputError("holds no points; export it again with the scans selected");
  if (cloud.normals.size() != cloud.points.size()) cloud.normals = {};
  Shape shape = shape_of(std::move(cloud));
  shape.states_unit = true;
  return shape;
}

Shape read_e57(std::string bytes) {
  if (bytes.size() < kPage || load<uint64_t>(bytes, 16) > bytes.size() || load<uint64_t>(bytes, 40) != kPage)
    fail_short();
  const size_t pages = load<uint64_t>(bytes, 16) / kPage;
  for (size_t page = 0; page < pages; ++page) {
    if (checksum(std::string_view(bytes).substr(page * kPage, kPayload)) !=
        load<uint32_t>(bytes, page * kPage + kPayload, std::endian::big))
      throw InputError(fmt::format("is damaged at byte {}; copy or export it again", page * kPage));
    std::memmove(&bytes[page * kPayload], &bytes[page * kPage], kPayload);
  }
  bytes.resize(pages * kPayload);
  return read_e57_content(bytes);
}

}  // namespace trueup::io
