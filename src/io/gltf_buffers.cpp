#include "io/gltf_buffers.hpp"

#include <fmt/core.h>

#include "io/bytes.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

using nlohmann::json;

struct Component {
  int code;
  size_t size;
  double unit;  ///< What stands for 1 where it is normalised.
  double (*read)(std::string_view, size_t);
};

template <class Number>
constexpr Component component(int code, double unit) {
  return {code, sizeof(Number), unit,
          [](std::string_view bytes, size_t at) { return static_cast<double>(load<Number>(bytes, at)); }};
}

constexpr std::array kComponents{component<int8_t>(5120, 127),    component<uint8_t>(5121, 255),
                                 component<int16_t>(5122, 32767), component<uint16_t>(5123, 65535),
                                 component<uint32_t>(5125, 1),    component<float>(5126, 1)};

const Component& component_of(int code) {
  const auto* found = std::ranges::find(kComponents, code, &Component::code);
  if (found == kComponents.end())
    throw InputError(fmt::format("has numbers of the unknown type {}; export it again", code));
  return *found;
}

std::string from_base64(std::string_view text) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string bytes;
  unsigned pending = 0;
  unsigned bits = 0;
  for (const char c : text.substr(0, text.find('='))) {
    const size_t digit = kDigits.find(c);
    if (digit == std::string_view::npos) throw InputError("has a buffer that is no base64; export it again");
    pending = pending << 6U | static_cast<unsigned>(digit);
    bits += 6;
    if (bits < 8) continue;
    bits -= 8;
    bytes += static_cast<char>(pending >> bits);
  }
  return bytes;
}

[[noreturn]] void fail_short() { throw InputError("names more data than its buffers hold; export it again"); }

}  // namespace

std::string_view GltfBuffers::buffer(size_t index) {
  const json& entry = document_.at("buffers").at(index);
  if (!entry.contains("uri")) return binary_;
  const auto& uri = entry.at("uri").get_ref<const std::string&>();
  if (const auto known = loaded_.find(uri); known != loaded_.end()) return known->second;
  std::optional<std::string> bytes;
  if (uri.starts_with("data:")) {
    bytes = from_base64(std::string_view(uri).substr(uri.find(',') + 1));
  } else if (companions_) {
    bytes = companions_(without_percent_escapes(uri));
  }
  if (!bytes)
    throw InputError(fmt::format("needs the file {} in its own folder; put it there, or export it as GLB", quote(uri)));
  bytes_loaded_ += bytes->size();
  if (bytes_loaded_ > kLargestFile) throw InputError("has buffers of more than 4 GiB; export it more coarsely");
  return loaded_[uri] = std::move(*bytes);
}

std::vector<double> GltfBuffers::read(const json& place, int type, size_t count, size_t width) {
  const Component& kind = component_of(type);
  // Accessors may overlap, and one with no view has no bytes at all.
  const auto allow = [&] {
    numbers_read_ += count * width;
    if (count > kMostPoints || numbers_read_ > binary_.size() + bytes_loaded_ + kMostRepeatedTriangles) fail_short();
  };
  if (!place.contains("bufferView")) {
    allow();
    return std::vector<double>(count * width);
  }
  const json& view = document_.at("bufferViews").at(place.at("bufferView").get<size_t>());
  std::string_view bytes = buffer(view.at("buffer").get<size_t>());
  allow();
  const auto skip = [&](const json& entry) {
    bytes.remove_prefix(std::min(bytes.size(), entry.value("byteOffset", size_t{0})));
  };
  skip(view);
  bytes = bytes.substr(0, view.at("byteLength").get<size_t>());
  skip(place);
  const size_t stride = std::max(view.value("byteStride", size_t{0}), kind.size * width);
  if (count > 0 && (bytes.size() < kind.size * width || (bytes.size() - kind.size * width) / stride < count - 1))
    fail_short();
  std::vector<double> numbers(count * width);
  for (size_t i = 0; i < numbers.size(); ++i) numbers[i] = kind.read(bytes, i / width * stride + i % width * kind.size);
  return numbers;
}

std::vector<double> GltfBuffers::numbers_of(size_t accessor, size_t width) {
  const json& entry = document_.at("accessors").at(accessor);
  if (entry.at("type") != (width == 1 ? "SCALAR" : "VEC3"))
    throw InputError("has an accessor of the wrong type; export it again");
  const int type = entry.at("componentType").get<int>();
  const size_t count = entry.at("count").get<size_t>();
  std::vector<double> numbers = read(entry, type, count, width);
  if (entry.contains("sparse")) {
    const json& sparse = entry.at("sparse");
    const std::vector<double> places = read(sparse.at("indices"), sparse.at("indices").at("componentType").get<int>(),
                                            sparse.at("count").get<size_t>(), 1);
    const std::vector<double> values = read(sparse.at("values"), type, places.size(), width);
    for (size_t i = 0; i < values.size(); ++i) {
      if (!(places[i / width] >= 0 && places[i / width] < static_cast<double>(count))) fail_short();
      numbers[static_cast<size_t>(places[i / width]) * width + i % width] = values[i];
    }
  }
  if (entry.value("normalized", false))
    for (double& number : numbers) number = std::max(number / component_of(type).unit, -1.0);
  return numbers;
}

}  // namespace trueup::io
