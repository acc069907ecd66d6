#include "io/xml.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "io/limits.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

using pugi::xml_node;

constexpr std::array<std::pair<std::string_view, double>, 7> kMillimetresPerUnit{{{"micron", 1e-3},
                                                                                  {"millimeter", 1},
                                                                                  {"centimeter", 10},
                                                                                  {"inch", 25.4},
                                                                                  {"foot", 304.8},
                                                                                  {"feet", 304.8},
                                                                                  {"meter", 1000}}};

std::string_view trimmed(std::string_view value) {
  value.remove_prefix(std::min(value.size(), value.find_first_not_of(" \t\n")));
  return value.substr(0, value.find_last_not_of(" \t\n") + 1);
}

}  // namespace

xml_node child(xml_node parent, std::string_view name) {
  return parent.find_child([&](xml_node node) { return local_name(node.name()) == name; });
}

std::string_view attribute(xml_node node, std::string_view name) {
  return trimmed(node.find_attribute([&](auto a) { return local_name(a.name()) == name; }).value());
}

std::string_view content(xml_node node) { return trimmed(node.text().get()); }

Xml::Xml(std::string bytes, std::string part) : text_(decode_text(std::move(bytes))), part_(std::move(part)) {
  // Parsing in place overwrites some line ends.
  for (size_t at = text_.find('\n'); at != std::string::npos; at = text_.find('\n', at + 1)) line_ends_.push_back(at);
  const auto result =
      document_.load_buffer_inplace(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result) fail_at(result.offset, fmt::format("the XML is broken ({})", result.description()), "export it again");
}

xml_node Xml::root(std::string_view name) const {
  const xml_node found = child(document_, name);
  if (!found) fail_at(0, fmt::format("there is no <{}>", name), "export it again");
  return found;
}

double Xml::number(xml_node node, std::string_view name, std::string_view word) const {
  const auto value = parse_number(word);
  if (value && std::abs(*value) <= kLargestCoordinate) return *value;
  fail(node, fmt::format("expected a finite number for '{}', found {}", name, quote(word)));
}

int Xml::vertex_index(xml_node node, std::string_view word, size_t vertices) const {
  const auto index = parse_integer(word);
  if (index && *index >= 0 && static_cast<size_t>(*index) < vertices) return static_cast<int>(*index);
  fail(node, fmt::format("a triangle uses vertex {}, but the vertices are numbered 0 to {}", quote(word),
                         static_cast<int64_t>(vertices) - 1));
}

double Xml::unit_of(xml_node node) const {
  const std::string_view unit = attribute(node, "unit");
  if (unit.empty()) return 1;
  for (const auto& [name, millimetres] : kMillimetresPerUnit)
    if (is_keyword(unit, name)) return millimetres;
  fail(node, fmt::format("the unit {} is unknown", quote(unit)));
}

void Xml::fail(xml_node node, std::string_view cause, std::string_view cure) const {
  fail_at(node.offset_debug(), cause, cure);
}

void Xml::fail_at(size_t offset, std::string_view cause, std::string_view cure) const {
  const auto line = 1 + (std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin());
  throw InputError(fmt::format("{}line {}: {}; {}", part_.empty() ? "" : quote(part_) + ", ", line, cause, cure));
}

}  // namespace trueup::io
