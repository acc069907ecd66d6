#include "io/scanner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/limits.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

/// Whether the text starts with a backslash that only blanks part from the line's end.
bool continues_line(std::string_view text) {
  if (text[0] != '\\') return false;
  const size_t end = text.find_first_not_of(" \t", 1);
  return end != std::string_view::npos && text[end] == '\n';
}

}  // namespace

void Scanner::skip_blanks() {
  for (; offset_ < text_.size() && text_[offset_] != '\n'; ++offset_) {
    if (is_space(text_[offset_])) continue;
    if (text_[offset_] == '#') skip_comment();
    if (offset_ == text_.size() || !continues_line(text_.substr(offset_))) return;
    skip_comment();
  }
}

std::string_view Scanner::word() {
  skip_blanks();
  const size_t start = offset_;
  while (offset_ < text_.size() && !is_space(text_[offset_]) && !continues_line(text_.substr(offset_))) ++offset_;
  return text_.substr(start, offset_ - start);
}

bool Scanner::find_word() {
  for (skip_blanks(); offset_ < text_.size() && text_[offset_] == '\n'; skip_blanks()) ++offset_;
  return offset_ < text_.size();
}

void Scanner::skip_comment() { offset_ = std::min(text_.find('\n', offset_), text_.size()); }

void Scanner::skip_line() {
  for (bool more = true; more;) more = !word().empty();
}

int64_t Scanner::integer(std::string_view what) {
  const std::string_view found = word();
  const auto value = parse_integer(found);
  if (!value) fail_expected(what, found);
  return *value;
}

double Scanner::coordinate(std::string_view found) const {
  const auto value = parse_number(found);
  if (!value) fail_expected("a coordinate", found);
  if (!std::isfinite(*value) || std::abs(*value) > kLargestCoordinate) {
    fail(fmt::format("the coordinate {} is {}", quote(found), std::isfinite(*value) ? "too large" : "not finite"));
  }
  return *value;
}

void Scanner::fail(std::string_view cause, std::string_view cure) const {
  const auto line = 1 + std::ranges::count(text_.substr(0, offset_), '\n');
  throw InputError(fmt::format("line {}: {}; {}", line, cause, cure));
}

void Scanner::fail_expected(std::string_view what, std::string_view found) const {
  if (!found.empty()) fail(fmt::format("expected {}, found {}", what, quote(found)));
  fail(fmt::format("the {} ends where {} should follow", remaining() == 0 ? "file" : "line", what));
}

}  // namespace trueup::io
