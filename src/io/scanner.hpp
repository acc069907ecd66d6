#pragma once

#include <cstdint>
#include <string_view>

#include "trueup/vec.hpp"

namespace trueup::io {

/// Reads the words of decoded text, line by line. '#' at the start of a word begins a comment, and a backslash at
/// the end of a line continues it. Every failure is an InputError that names the line.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : text_(text) {}

  /// The next word on this line; empty at its end.
  std::string_view word();

  /// The next word on this or a later line; empty at the end of the text.
  std::string_view any_word() { return find_word() ? word() : std::string_view{}; }

  /// Moves to the next word, across lines. False if there is none.
  bool find_word();

  /// Moves to the end of this line and of those that continue it.
  void skip_line();

  /// Moves to the end of this line, even if a backslash stands there.
  void skip_comment();

  /// The next word on this line as a number. `what` names it for the message, as in "a vertex index".
  int64_t integer(std::string_view what);
  double coordinate() { return coordinate(word()); }
  double coordinate(std::string_view found) const;
  Vec3 point() { return {coordinate(), coordinate(), coordinate()}; }

  size_t offset() const { return offset_; }
  size_t remaining() const { return text_.size() - offset_; }

  [[noreturn]] void fail(std::string_view cause, std::string_view cure = "export it again") const;
  [[noreturn]] void fail_expected(std::string_view what, std::string_view found) const;

 private:
  void skip_blanks();

  std::string_view text_;
  size_t offset_ = 0;
};

}  // namespace trueup::io
