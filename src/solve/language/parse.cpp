#include "solve/language/parse.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <climits>

#include "io/text.hpp"

namespace trueup::solve {
namespace {

constexpr double kMillimetresPerInch = 25.4;
constexpr int kAny = INT_MAX;

/// A keyword and how many names follow it.
struct Word {
  std::string_view text;
  int fewest = 1;
  int most = 1;
};

constexpr auto kTypes = std::to_array<Word>(
    {{"plane"}, {"cylinder"}, {"cone"}, {"sphere"}, {"torus"}, {"quadric"}, {"line"}, {"circle"}, {"ellipse"}});
constexpr auto kAuxiliaryTypes = std::to_array<Word>(
    {{"point"}, {"line"}, {"plane"}, {"cylinder"}, {"circle"}, {"direction"}, {"length"}, {"angle"}});
constexpr auto kRelations = std::to_array<Word>({{"parallel", 2, kAny},
                                                 {"perpendicular", 2, kAny},
                                                 {"coaxial", 2, kAny},
                                                 {"concentric", 2, kAny},
                                                 {"coplanar", 2, kAny},
                                                 {"collinear", 2, kAny},
                                                 {"coincident", 2, kAny},
                                                 {"intersect", 2, 2},
                                                 {"tangent", 2, kAny},
                                                 {"on", 2, kAny},
                                                 {"average", 2, kAny},
                                                 {"similar", 1, kAny},
                                                 {"centred", 3, 3},
                                                 {"spherical", 1, kAny}});
constexpr auto kSizes = std::to_array<Word>({{"radius"},
                                             {"diameter"},
                                             {"major_radius"},
                                             {"middle_radius"},
                                             {"minor_radius"},
                                             {"half_angle"},
                                             {"length"},
                                             {"width"},
                                             {"height"},
                                             {"depth"},
                                             {"bore_depth"},
                                             {"head_diameter"},
                                             {"head_depth"},
                                             {"head_angle"},
                                             {"tip_angle"},
                                             {"spacing"},
                                             {"angle", 1, 2},
                                             {"distance", 2, 2}});
constexpr auto kOthers = std::to_array<Word>({{"auxiliary"}, {"weight"}, {"equal"}, {"axis"}, {"position"}});
constexpr auto kShapes = std::to_array<Word>({{"flat"}, {"cylinder"}, {"cone"}, {"sphere"}, {"torus"}, {"hexagon"}});
constexpr Word kAnchor{"anchor"};
constexpr Word kHint{"hint"};
/// Format 1 lets these be the names of auxiliary sizes, which they are where no name follows them.
constexpr auto kUnreserved = std::to_array<Word>({kAnchor, kHint, {"ellipse"}, {"middle_radius"}, {"minor_radius"}});

const Word* find(std::span<const Word> words, const Token& token) {
  const auto found = std::ranges::find_if(words, [&](const Word& word) { return token.is(word.text); });
  return found == words.end() ? nullptr : &*found;
}

[[noreturn]] void fail_unknown(const Token& token, std::string_view what,
                               std::initializer_list<std::span<const Word>> lists) {
  std::vector<std::string> known;
  for (const auto& words : lists)
    for (const Word& word : words) known.emplace_back(word.text);
  if (token.is_sign) fail_at(token, fmt::format("expected {}, such as '{}'", what, known[0]));
  fail_at(token, fmt::format("{} is not {}{}", io::quote(token.text), what, suggest(token.text, known)));
}

class Parser {
 public:
  Parser(std::string_view line, int number) : tokens_(tokenise(line, number, statement_.text)) {}

  std::optional<Statement> run() && {
    if (at_end()) return std::nullopt;
    if (find(kTypes, next()) != nullptr && !is_at_name()) {
      read_declaration(StatementKind::declaration, kTypes);
    } else if (skip("auxiliary")) {
      read_declaration(StatementKind::auxiliary, kAuxiliaryTypes);
    } else if (const Word* relation = find(kRelations, next())) {
      start(StatementKind::relation, *relation);
      statement_.names = read_names(*relation);
      read_tolerance();
    } else if (next().is(kAnchor.text) && !is_at_name()) {
      read_anchor();
    } else if (!is_at_name() && skip(kHint.text)) {
      read_declaration(StatementKind::hint, kShapes);
    } else if (skip("equal")) {
      read_equal_sizes();
    } else if (const Word* other = find(kOthers, next())) {
      read_assignment(*other);
    } else {
      read_comparison();
    }
    if (!at_end()) fail_at(next(), fmt::format("expected the end of the line, not {}", io::quote(next().text)));
    return std::move(statement_);
  }

 private:
  const Token& next() const { return tokens_[at_]; }
  bool at_end() const { return at_ + 1 == tokens_.size(); }

  bool is_at_name() const { return find(kUnreserved, next()) != nullptr && tokens_[at_ + 1].is_sign; }

  bool skip(std::string_view word) {
    const bool found = next().is(word);
    at_ += found ? 1 : 0;
    return found;
  }

  [[noreturn]] void fail_expecting(std::string_view what) const {
    fail_at(next(),
            fmt::format("expected {}, not {}", what, at_end() ? "the end of the line" : io::quote(next().text)));
  }

  Token take_word(const Word& word) {
    Token token = tokens_[at_++];
    token.text = word.text;
    return token;
  }

  void start(StatementKind kind, const Word& verb) {
    statement_.kind = kind;
    statement_.verb = take_word(verb);
  }

  std::vector<Token> read_names(const Word& word) {
    std::vector<Token> names;
    while (!next().is_sign && std::ssize(names) < word.most) names.push_back(tokens_[at_++]);
    if (std::ssize(names) < word.fewest)
      fail_expecting(word.fewest == 1 ? "a name" : fmt::format("{} names after '{}'", word.fewest, word.text));
    return names;
  }

  /// Perhaps a fraction, as inches are written.
  double read_number() {
    if (!next().number) fail_expecting("a number");
    double value = *tokens_[at_++].number;
    if (skip("/")) {
      if (!next().number || *next().number < 1) fail_expecting("a divisor of 1 or more");
      value /= *tokens_[at_++].number;
    }
    for (const std::string_view unit : {"mm", "in", "deg", "°"})
      if (next().is(unit)) {
        statement_.unit = take_word({unit});
        return unit == "in" ? kMillimetresPerInch * value : value;
      }
    return value;
  }

  void read_tolerance() {
    if (skip("+-")) statement_.tolerance = read_number();
  }

  void read_declaration(StatementKind kind, std::span<const Word> types) {
    const Word* type = find(types, next());
    if (type == nullptr) fail_unknown(next(), kind == StatementKind::hint ? "a shape" : "an auxiliary type", {types});
    start(kind, *type);
    statement_.names = read_names({type->text, 1, kAny});
  }

  void read_assignment(const Word& verb) {
    const bool is_weight = verb.text == "weight";
    start(is_weight ? StatementKind::weight : StatementKind::placement, verb);
    statement_.names = read_names({verb.text, 1, is_weight ? kAny : 1});
    if (!skip("=")) fail_expecting("'='");
    if (is_weight && next().number == 0.0) fail_expecting("a weight above 0");
    std::vector<double>& numbers = statement_.numbers;
    while (numbers.size() < (is_weight ? 1 : 2) || (!is_weight && numbers.size() < 3 && !at_end())) {
      const double sense = !is_weight && skip("-") ? -1 : 1;
      numbers.push_back(sense * read_number());
    }
  }

  void read_anchor() {
    read_assignment(kAnchor);
    statement_.kind = StatementKind::anchor;
    if (statement_.numbers.size() < 3) fail_expecting("a third coordinate");
  }

  void read_equal_sizes() {
    statement_.kind = StatementKind::equal_sizes;
    statement_.verb = tokens_[0];
    const bool are_two_names = find(kUnreserved, next()) != nullptr && tokens_.size() == 4;
    const Word* size = are_two_names ? nullptr : find(kSizes, next());
    const auto is_near = [&](const Word& known) { return is_slip_for(next().text, known.text); };
    // Names alone are auxiliary sizes, unless the first looks like a mistyped word.
    if (size == nullptr && std::ranges::any_of(kSizes, is_near) && tokens_.size() > 4)
      fail_unknown(next(), "a size", {kSizes});
    const Token word = size != nullptr ? take_word(*size) : next();
    while (statement_.addends.size() < 2 || !next().is_sign) {
      if (size == nullptr) {
        statement_.addends.push_back({.names = read_names({"equal"})});
      } else {
        statement_.addends.push_back({1, word, read_names({size->text, size->most, size->most})});
      }
    }
  }

  Addend read_addend(double sense, bool starts_line) {
    Addend addend{sense};
    if (next().number) {
      addend.factor *= read_number();
      if (!skip("*") && next().is_sign) return addend;
    }
    if (const Word* size = find(kSizes, next()); size != nullptr && !is_at_name()) {
      addend.word = take_word(*size);
      addend.names = read_names(*size);
    } else if (!next().is_sign && tokens_[at_ + 1].is_sign && !(starts_line && tokens_.size() == 2)) {
      addend.names = {tokens_[at_++]};
    } else if (starts_line) {
      fail_unknown(next(), "a known word", {kRelations, kTypes, kSizes, kOthers});
    } else {
      if (next().is_sign) fail_expecting("a number or a size");
      fail_unknown(next(), "a size", {kSizes});
    }
    if (skip("*")) addend.factor *= read_number();
    return addend;
  }

  void read_side(double sense) {
    for (bool minus = skip("-");;) {
      statement_.addends.push_back(read_addend(minus ? -sense : sense, at_ == 0));
      minus = skip("-");
      if (!minus && !skip("+")) return;
    }
  }

  void read_comparison() {
    statement_.kind = StatementKind::comparison;
    read_side(1);
    statement_.verb = next();
    if (!skip("=") && !skip("<=") && !skip(">=")) fail_expecting("'=', '<=' or '>='");
    read_side(-1);
    if (statement_.verb.is("=")) read_tolerance();
    if (statement_.mentions().empty())
      fail_at(tokens_[0], "only numbers are compared; name a size, as in 'radius bore = 4'");
  }

  Statement statement_;
  std::vector<Token> tokens_;
  size_t at_ = 0;
};

}  // namespace

std::vector<Token> Statement::mentions() const {
  std::vector<Token> all = names;
  for (const Addend& addend : addends) all.insert(all.end(), addend.names.begin(), addend.names.end());
  return all;
}

std::vector<Statement> parse_statements(std::string_view text) {
  const std::string decoded = io::decode_text(std::string(text));
  std::vector<Statement> statements;
  int number = 0;
  for (size_t start = 0; start < decoded.size();) {
    const size_t end = std::min(decoded.find('\n', start), decoded.size());
    if (auto statement = Parser(std::string_view(decoded).substr(start, end - start), ++number).run())
      statements.push_back(std::move(*statement));
    start = end + 1;
  }
  return statements;
}

}  // namespace trueup::solve
