#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace trueup::solve {

/// A word, a number or a sign. A number may serve as a name, since patches are often numbered.
struct Token {
  std::string text;
  int line = 0;
  int column = 0;  ///< In characters, from 1.
  std::optional<double> number;
  bool is_sign = false;
  bool quoted = false;

  /// A keyword in any case, or a sign.
  bool is(std::string_view word) const;
};

/// A mistake in the text. The message starts with the line and the column; naming the file is left to the caller.
[[noreturn]] void fail_at(const Token& token, std::string_view message);

/// "; did you mean 'x'?" for the known word that is nearest to a mistyped one, or nothing if there are none.
std::string suggest(std::string_view word, std::span<const std::string> known);

/// Whether one or two slips of the finger would turn the known word into this one.
bool is_slip_for(std::string_view word, std::string_view known);

/// The tokens of one line up to its comment, and last an empty one for its end. `statement` gets that text.
std::vector<Token> tokenise(std::string_view line, int number, std::string& statement);

}  // namespace trueup::solve
