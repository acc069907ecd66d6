#include "io/drawing/svg_style.hpp"

#include <array>
#include <charconv>

#include "io/drawing/svg_values.hpp"
#include "io/text.hpp"

namespace trueup::drawing {
namespace {

constexpr std::array<std::pair<std::string_view, int>, 22> kNamedColours{
    {{"black", 0x000000},  {"silver", 0xc0c0c0}, {"gray", 0x808080},   {"grey", 0x808080},    {"white", 0xffffff},
     {"maroon", 0x800000}, {"red", 0xff0000},    {"purple", 0x800080}, {"fuchsia", 0xff00ff}, {"magenta", 0xff00ff},
     {"green", 0x008000},  {"lime", 0x00ff00},   {"olive", 0x808000},  {"yellow", 0xffff00},  {"navy", 0x000080},
     {"blue", 0x0000ff},   {"teal", 0x008080},   {"aqua", 0x00ffff},   {"cyan", 0x00ffff},    {"orange", 0xffa500},
     {"brown", 0xa52a2a},  {"pink", 0xffc0cb}}};

/// Colour 7 is black on white and white on black.
constexpr std::array<std::pair<int, int>, 11> kColourNumbers{{{1, 0xff0000},
                                                              {2, 0xffff00},
                                                              {3, 0x00ff00},
                                                              {4, 0x00ffff},
                                                              {5, 0x0000ff},
                                                              {6, 0xff00ff},
                                                              {7, 0x000000},
                                                              {7, 0xffffff},
                                                              {8, 0x808080},
                                                              {9, 0xc0c0c0},
                                                              {30, 0xff7f00}}};

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  while (!text.empty()) {
    const size_t end = std::min(text.find_first_of(separators), text.size());
    if (const auto part = without_blanks(text.substr(0, end)); !part.empty()) parts.push_back(part);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return parts;
}

/// Sets `value` to the last one that the declarations give the property, if they give any.
void look_up(std::string_view declarations, std::string_view name, std::string_view& value) {
  for (const std::string_view declaration : split(declarations, ";")) {
    const auto words = split(declaration, ":!");
    if (words.size() >= 2 && io::is_keyword(words[0], name)) value = words[1];
  }
}

std::optional<int> parse_hexadecimal(std::string_view digits) {
  std::string full;
  for (const char digit : digits) full.append(digits.size() <= 4 ? 2 : 1, digit);
  int rgb = 0;
  if (full.size() < 6 || std::from_chars(full.data(), full.data() + 6, rgb, 16).ptr != full.data() + 6)
    return std::nullopt;
  return rgb < 0 ? std::nullopt : std::optional(rgb);
}

std::optional<int> parse_channels(std::span<const std::string_view> words) {
  int rgb = 0;
  for (const std::string_view word : words) {
    const auto value = io::parse_number(word.substr(0, word.find('%')));
    if (!value || !std::isfinite(*value)) return std::nullopt;
    rgb =
        256 * rgb + static_cast<int>(std::lround(std::clamp(word.ends_with('%') ? *value * 2.55 : *value, 0.0, 255.0)));
  }
  return rgb;
}

}  // namespace

void StyleSheet::add(std::string css) {
  for (size_t open = css.find("/*"); open != std::string::npos; open = css.find("/*", open)) {
    css.erase(open, std::min(css.find("*/", open + 2), css.size()) + 2 - open);
  }
  for (const std::string_view rule : split(css, "}")) {
    const auto halves = split(rule, "{");
    has_other_rules_ |= halves.size() > 2;
    if (halves.size() != 2) continue;
    for (const std::string_view selector : split(halves[0], ",")) {
      rules_[std::string(selector)].append(halves[1]) += ';';
      has_other_rules_ |= selector.find_first_of(" >+~[:.#", 1) != std::string_view::npos;
    }
  }
}

std::string StyleSheet::property(pugi::xml_node node, const char* name) const {
  std::string_view value = without_blanks(node.attribute(name).value());
  const auto apply = [&](const char* mark, std::string_view selector) {
    if (const auto rule = rules_.find(mark + std::string(selector)); rule != rules_.end())
      look_up(rule->second, name, value);
  };
  apply("", "*");
  apply("", local_name(node));
  for (const std::string_view class_name : split(node.attribute("class").value(), " ")) apply(".", class_name);
  apply("#", node.attribute("id").value());
  look_up(node.attribute("style").value(), name, value);
  return std::string(value == "inherit" ? "" : value);
}

std::string_view local_name(pugi::xml_node node) {
  const std::string_view name = node.name();
  return name.starts_with("svg:") ? name.substr(4) : name;
}

std::optional<int> parse_colour(std::string_view text) {
  if (text.starts_with('#')) return parse_hexadecimal(text.substr(1));
  if (const auto words = split(text, "(), "); text.starts_with("rgb") && words.size() >= 4)
    return parse_channels(std::span(words).subspan(1, 3));
  for (const auto& [name, rgb] : kNamedColours) {
    if (io::is_keyword(text, name)) return rgb;
  }
  return std::nullopt;
}

int colour_number(int rgb) {
  const auto distance = [&](const std::pair<int, int>& entry) {
    double sum = 0;
    for (const int shift : {0, 8, 16}) sum += square((rgb >> shift & 0xff) - (entry.second >> shift & 0xff));
    return sum;
  };
  return std::ranges::min(kColourNumbers, {}, distance).first;
}

}  // namespace trueup::drawing
