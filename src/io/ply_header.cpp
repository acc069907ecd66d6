#include "io/ply_header.hpp"

#include <array>

#include "io/text.hpp"

namespace trueup::io {
namespace {

/// In the order of PlyType.
constexpr std::array<std::array<std::string_view, 2>, 10> kTypeNames{{
    {"char", "int8"},
    {"uchar", "uint8"},
    {"short", "int16"},
    {"ushort", "uint16"},
    {"int", "int32"},
    {"uint", "uint32"},
    {"long", "int64"},
    {"ulong", "uint64"},
    {"float", "float32"},
    {"double", "float64"},
}};

PlyType parse_type(const Scanner& scanner, std::string_view word) {
  for (size_t i = 0; i < kTypeNames.size(); ++i) {
    if (is_keyword(word, kTypeNames[i][0]) || is_keyword(word, kTypeNames[i][1])) return static_cast<PlyType>(i);
  }
  scanner.fail_expected("a type such as 'float' or 'int'", word);
}

std::optional<std::endian> read_format(Scanner& scanner) {
  const std::string_view word = scanner.word();
  if (is_keyword(word, "binary_little_endian")) return std::endian::little;
  if (is_keyword(word, "binary_big_endian")) return std::endian::big;
  if (!is_keyword(word, "ascii")) scanner.fail_expected("'ascii', 'binary_little_endian' or 'binary_big_endian'", word);
  return std::nullopt;
}

PlyElement read_element(Scanner& scanner) {
  PlyElement element{scanner.word(), scanner.integer("the element's count"), {}};
  if (element.count < 0) scanner.fail("an element's count is negative");
  return element;
}

PlyProperty read_property(Scanner& scanner) {
  PlyProperty property;
  std::string_view word = scanner.word();
  if (is_keyword(word, "list")) {
    property.length_type = parse_type(scanner, scanner.word());
    word = scanner.word();
  }
  property.type = parse_type(scanner, word);
  property.name = scanner.word();
  return property;
}

}  // namespace

PlyHeader read_ply_header(Scanner& scanner) {
  PlyHeader header;
  bool has_format = false;
  for (auto word = scanner.any_word(); !is_keyword(word, "end_header"); word = scanner.any_word()) {
    if (is_keyword(word, "format")) {
      header.byte_order = read_format(scanner);
      has_format = true;
    } else if (is_keyword(word, "element")) {
      header.elements.push_back(read_element(scanner));
    } else if (is_keyword(word, "property")) {
      if (header.elements.empty()) scanner.fail("a property comes before any element");
      header.elements.back().properties.push_back(read_property(scanner));
    } else if (word.empty() || parse_number(word)) {
      scanner.fail_expected("'end_header'", word);
    }
    scanner.skip_comment();  // Some writers add remarks without the word "comment".
  }
  if (!has_format) scanner.fail("the header has no 'format' line");
  return header;
}

}  // namespace trueup::io
