#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "solve/language/tokens.hpp"

namespace trueup::solve {

/// `factor`, times a size such as `radius bore` if there is a word. A lone name is an auxiliary length or angle.
struct Addend {
  double factor = 1;
  std::optional<Token> word;
  std::vector<Token> names;
};

enum class StatementKind : std::uint8_t {
  declaration,  ///< `plane top`
  auxiliary,    ///< `auxiliary point corner`; the verb is the type
  anchor,       ///< `anchor f3 = 1 2 3`
  hint,         ///< `hint cylinder f3 f4`; the verb is the shape
  weight,       ///< `weight top = 2`
  relation,     ///< `parallel top bottom`
  equal_sizes,  ///< `equal radius a b`; each size is an addend
  placement,    ///< `axis bore = 0 0 1`
  comparison,   ///< `radius a + 1 <= radius b`; the right side is subtracted
};

struct Statement {
  StatementKind kind = StatementKind::relation;
  std::string text;
  Token verb;  ///< In lower case. Of a comparison, its sign.
  std::vector<Token> names;
  std::vector<Addend> addends;
  std::vector<double> numbers;
  std::optional<double> tolerance;
  std::optional<Token> unit;  ///< The last that was stated. Inches have become millimetres.

  bool is_declaration() const { return kind <= StatementKind::weight; }
  /// All the names that it mentions.
  std::vector<Token> mentions() const;
};

/// Checks the grammar alone. Throws InputError as fail_at does.
std::vector<Statement> parse_statements(std::string_view text);

}  // namespace trueup::solve
