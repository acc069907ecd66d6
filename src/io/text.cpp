#include "io/text.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <limits>

#include "io/bytes.hpp"

namespace trueup::io {
namespace {

using namespace std::string_view_literals;

/// Reaches well past a binary STL's header, which may be text.
constexpr size_t kSniffedBytes = 1024;

/// A name or a comment may hold a stray control character. Binary numbers have several times as many.
constexpr int kTextPerControl = 50;

constexpr size_t kLongestQuote = 40;
constexpr char kDosEndOfFile = '\x1a';

struct Encoding {
  size_t width = 1;
  std::endian order = std::endian::little;
};

/// By the byte-order mark, or else by the zeros in the first two characters, which are ASCII in every format.
Encoding detect_encoding(std::string_view bytes) {
  if (bytes.size() < 4) return {};
  for (const auto order : {std::endian::little, std::endian::big}) {
    const auto starts_text = [](uint32_t code) { return code == 0xfeff || (code > 0 && code < 0x80); };
    if (starts_text(load<uint32_t>(bytes, 0, order))) return {4, order};
    if (starts_text(load<uint16_t>(bytes, 0, order))) return {2, order};
  }
  return {};
}

void append_utf8(std::string& text, uint32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned trailing = code < 0x800 ? 1 : 2 + static_cast<unsigned>(code >= 0x10000);
  text += static_cast<char>((0xff80U >> trailing) | (code >> (6 * trailing)));
  for (unsigned i = trailing; i-- > 0;) text += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3fU));
}

std::string to_utf8(std::string_view bytes, Encoding encoding) {
  std::string text;
  text.reserve(bytes.size() / encoding.width);
  uint32_t high_surrogate = 0;
  for (size_t i = 0; i + encoding.width <= bytes.size(); i += encoding.width) {
    const uint32_t code =
        encoding.width == 2 ? load<uint16_t>(bytes, i, encoding.order) : load<uint32_t>(bytes, i, encoding.order);
    if (code >= 0xd800 && code < 0xdc00) {
      high_surrogate = code - 0xd800;
    } else {
      append_utf8(text, code >= 0xdc00 && code < 0xe000 ? 0x10000 + (high_surrogate << 10U) + (code - 0xdc00) : code);
    }
  }
  return text;
}

/// Replaces in place; `to` must not be longer than `from`.
void replace_all(std::string& text, std::string_view from, std::string_view to) {
  size_t read = text.find(from);
  if (read == std::string::npos) return;
  auto write = text.begin() + static_cast<std::ptrdiff_t>(read);
  while (read < text.size()) {
    write = std::ranges::copy(to, write).out;
    read += from.size();
    const size_t next = std::min(text.find(from, read), text.size());
    while (read < next) *write++ = text[read++];
  }
  text.erase(write, text.end());
}

bool is_control(char c) { return static_cast<unsigned char>(c) < ' ' && (c < '\t' || c > '\r'); }

std::optional<double> parse_plain_number(std::string_view word) {
  double value = 0;
  const auto [end, error] = fast_float::from_chars(word.data(), word.data() + word.size(), value);
  return error == std::errc{} && end == word.data() + word.size() ? std::optional(value) : std::nullopt;
}

std::string_view without_plus(std::string_view word) {
  return word.starts_with('+') && !word.starts_with("+-") ? word.substr(1) : word;
}

}  // namespace

bool looks_like_text(std::string_view bytes) {
  const std::string text = decode_text(std::string(bytes.substr(0, kSniffedBytes)));
  return std::ranges::count_if(text, is_control) * kTextPerControl <= std::ssize(text);
}

std::string decode_text(std::string bytes) {
  if (const Encoding encoding = detect_encoding(bytes); encoding.width > 1) bytes = to_utf8(bytes, encoding);
  while (!bytes.empty() && (bytes.back() == '\0' || bytes.back() == kDosEndOfFile)) bytes.pop_back();
  replace_all(bytes, "\xef\xbb\xbf"sv, ""sv);  // Also within the text, where files were joined.
  replace_all(bytes, "\r\r\n"sv, "\n"sv);
  replace_all(bytes, "\r\n"sv, "\n"sv);
  replace_all(bytes, "\r"sv, "\n"sv);
  replace_all(bytes, "\xc2\xa0"sv, " "sv);
  return bytes;
}

bool is_wide_text(std::string_view bytes) { return detect_encoding(bytes).width > 1; }

std::string decode_names(std::string bytes) {
  // Where Windows-1252 differs from Latin-1: from 0x80 on.
  constexpr std::u16string_view kWindows = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ ";
  std::string text = decode_text(std::move(bytes));
  if (is_utf8(text)) return text;
  std::string recoded;
  for (size_t at = 0; at < text.size();) {
    const auto byte = static_cast<unsigned char>(text[at]);
    const std::string_view character = std::string_view(text).substr(at, std::max(1, std::countl_one(byte)));
    const bool is_sound = is_utf8(character);
    if (is_sound) recoded += character;
    if (!is_sound) append_utf8(recoded, byte - 0x80U < kWindows.size() ? kWindows[byte - 0x80] : byte);
    at += is_sound ? character.size() : 1;
  }
  return recoded;
}

std::optional<double> parse_number(std::string_view word) {
  word = without_plus(word);
  if (const auto value = parse_plain_number(word)) return value;
  if (word.find("1.#QNAN") <= 1 || word.find("1.#IND") <= 1) return std::numeric_limits<double>::quiet_NaN();
  std::string plain(word);
  replace_all(plain, "\xe2\x88\x92"sv, "-"sv);  // The minus sign of some locales.
  if (!plain.ends_with(',')) std::ranges::replace(plain, ',', '.');
  std::ranges::replace_if(
      plain, [](char c) { return c == 'd' || c == 'D'; }, 'e');
  return parse_plain_number(plain);
}

std::optional<int64_t> parse_integer(std::string_view word) {
  word = without_plus(word);
  int64_t value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  const std::string_view rest = word.substr(end - word.data());
  const bool whole = rest.empty() || (rest[0] == '.' && rest.find_first_not_of('0', 1) == std::string_view::npos);
  return error == std::errc{} && whole ? std::optional(value) : std::nullopt;
}

bool is_keyword(std::string_view word, std::string_view keyword) {
  return std::ranges::equal(word, keyword,
                            [](char c, char k) { return (c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c) == k; });
}

bool is_utf8(std::string_view text) {
  int awaited = 0;
  for (const char c : text) {
    const int ones = std::countl_one(static_cast<unsigned char>(c));
    if ((ones == 1) != (awaited > 0) || ones > 4) return false;
    awaited = ones > 1 ? ones - 1 : awaited - ones;
  }
  return awaited == 0;
}

std::string without_percent_escapes(std::string_view name) {
  std::string plain;
  for (size_t i = 0; i < name.size(); ++i) {
    unsigned char byte = 0;
    const bool escape = name[i] == '%' && i + 2 < name.size() &&
                        std::from_chars(&name[i + 1], &name[i + 1] + 2, byte, 16).ptr == &name[i + 1] + 2;
    plain += escape ? static_cast<char>(byte) : name[i];
    if (escape) i += 2;
  }
  return plain;
}

std::string quote(std::string_view word) {
  std::string text(word.substr(0, kLongestQuote));
  // Names in other scripts stay readable, unless they hold the lead byte of the upper control characters.
  const bool readable = is_utf8(text) && text.find('\xC2') == std::string::npos;
  const auto is_unfit = [&](unsigned char c) { return c < ' ' || c == 0x7F || (c > '~' && !readable); };
  std::ranges::replace_if(text, is_unfit, '?');
  return "'" + text + (word.size() > kLongestQuote ? "...'" : "'");
}

}  // namespace trueup::io
