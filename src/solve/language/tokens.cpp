#include "solve/language/tokens.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "io/limits.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::solve {
namespace {

constexpr std::string_view kBlanks = " \t";

/// Each spelling and what it stands for, the longer first.
constexpr std::array<std::pair<std::string_view, std::string_view>, 15> kSigns{{{"+/-", "+-"},
                                                                                {"+-", "+-"},
                                                                                {"±", "+-"},
                                                                                {"<=", "<="},
                                                                                {"≤", "<="},
                                                                                {">=", ">="},
                                                                                {"≥", ">="},
                                                                                {"==", "="},
                                                                                {"=", "="},
                                                                                {"<", "<="},
                                                                                {">", ">="},
                                                                                {"+", "+"},
                                                                                {"*", "*"},
                                                                                {"/", "/"},
                                                                                {"-", "-"}}};

constexpr std::array<std::string_view, 4> kUnits{"mm", "in", "deg", "°"};

const std::pair<std::string_view, std::string_view>* sign_at(std::string_view rest) {
  const auto* found = std::ranges::find_if(kSigns, [&](const auto& sign) { return rest.starts_with(sign.first); });
  return found == kSigns.end() ? nullptr : found;
}

bool ends_word(std::string_view rest) {
  // Names may hold hyphens and slashes.
  return rest.empty() || rest.find_first_of(" \t#\"") == 0 ||
         (sign_at(rest) != nullptr && rest[0] != '-' && rest[0] != '/');
}

size_t word_length(std::string_view rest) {
  size_t length = 1;
  while (!ends_word(rest.substr(length))) ++length;
  return length;
}

/// The length of a number that the text starts with, if a unit, a sign or the word's end follows it.
size_t number_length(std::string_view rest) {
  const auto after_digits = [&](size_t from) {
    return std::min(rest.find_first_not_of("0123456789", from), rest.size());
  };
  const auto has = [&](size_t at, std::string_view any) {
    return at < rest.size() && any.find(rest[at]) != std::string_view::npos;
  };
  size_t end = after_digits(0);
  if (has(end, ".,")) end = after_digits(end + 1);
  if (const size_t digits = end + (has(end + 1, "+-") ? 2 : 1); has(end, "eEdD") && after_digits(digits) > digits)
    end = after_digits(digits);
  if (!io::parse_number(rest.substr(0, end))) return 0;
  const std::string_view after = rest.substr(end);
  const auto is_unit = [&](std::string_view unit) {
    return after.starts_with(unit) && ends_word(after.substr(unit.size()));
  };
  return ends_word(after) || sign_at(after) != nullptr || std::ranges::any_of(kUnits, is_unit) ? end : 0;
}

int edit_distance(std::string_view a, std::string_view b) {
  std::vector<int> before(b.size() + 1);
  std::vector<int> row(b.size() + 1);
  std::vector<int> next(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  const auto same = [](char x, char y) {
    return std::tolower(static_cast<unsigned char>(x)) == std::tolower(static_cast<unsigned char>(y));
  };
  for (size_t i = 1; i <= a.size(); ++i) {
    next[0] = static_cast<int>(i);
    for (size_t j = 1; j <= b.size(); ++j) {
      next[j] = std::min({row[j] + 1, next[j - 1] + 1, row[j - 1] + (same(a[i - 1], b[j - 1]) ? 0 : 1)});
      if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
        next[j] = std::min(next[j], before[j - 2] + 1);
    }
    std::swap(before, row);
    std::swap(row, next);
  }
  return row.back();
}

/// Returns its length in the text. A quote inside is doubled.
size_t read_quoted(std::string_view rest, Token& token) {
  token.quoted = true;
  for (size_t at = 1; at < rest.size(); ++at) {
    if (rest[at] == '"') {
      ++at;  // A doubled quote stands for one.
      if (at == rest.size() || rest[at] != '"') return at;
    }
    token.text += rest[at];
  }
  fail_at(token, "a quote is never closed");
}

size_t read_token(std::string_view rest, Token& token) {
  if (rest[0] == '"') return read_quoted(rest, token);
  if (const auto* sign = sign_at(rest)) {
    token.text = sign->second;
    token.is_sign = true;
    return sign->first.size();
  }
  const size_t digits = number_length(rest);
  token.text = rest.substr(0, digits > 0 ? digits : word_length(rest));
  if (digits > 0) token.number = io::parse_number(token.text);
  if (token.number && !(*token.number <= io::kLargestCoordinate)) fail_at(token, "the number is too large");
  return token.text.size();
}

}  // namespace

bool Token::is(std::string_view word) const { return !quoted && io::is_keyword(text, word); }

void fail_at(const Token& token, std::string_view message) {
  throw InputError(fmt::format("line {}, column {}: {}", token.line, token.column, message));
}

std::string suggest(std::string_view word, std::span<const std::string> known) {
  constexpr size_t kCompared = 64;
  if (known.empty()) return {};
  const auto distance = [&](std::string_view other) {
    return edit_distance(word.substr(0, kCompared), other.substr(0, kCompared));
  };
  return fmt::format("; did you mean {}?", io::quote(*std::ranges::min_element(known, {}, distance)));
}

bool is_slip_for(std::string_view word, std::string_view known) {
  const bool is_numbered = !word.empty() && std::isdigit(static_cast<unsigned char>(word.back())) != 0;
  return !is_numbered && word.size() <= known.size() + 1 && edit_distance(word, known) <= 2;
}

std::vector<Token> tokenise(std::string_view line, int number, std::string& statement) {
  std::vector<Token> tokens;
  size_t end = 0;
  int column = 1;
  const auto pass = [&](size_t to) {
    for (; end < to; ++end) column += (static_cast<unsigned char>(line[end]) & 0xC0U) == 0x80U ? 0 : 1;
  };
  for (size_t at = 0; (at = line.find_first_not_of(kBlanks, end)) != std::string_view::npos && line[at] != '#';) {
    pass(at);
    pass(at + read_token(line.substr(at), tokens.emplace_back(Token{.line = number, .column = column})));
  }
  statement = tokens.empty() ? "" : line.substr(0, end).substr(line.find_first_not_of(kBlanks));
  tokens.push_back({.line = number, .column = column, .is_sign = true});
  return tokens;
}

}  // namespace trueup::solve
