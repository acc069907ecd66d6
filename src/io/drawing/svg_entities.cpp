#include "io/drawing/svg_entities.hpp"

#include <fmt/core.h>

#include <map>

#include "io/drawing/svg_values.hpp"
#include "io/limits.hpp"
#include "trueup/error.hpp"

namespace trueup::drawing {
namespace {

constexpr size_t kMissing = std::string_view::npos;

class Expander {
 public:
  explicit Expander(std::string_view text) : text_(text) {}

  std::string run() && {
    const size_t body = read_declarations();
    result_ = text_.substr(0, body);
    expand(text_.substr(body), 0);
    return std::move(result_);
  }

 private:
  /// Returns where the last one ends.
  size_t read_declarations() {
    constexpr std::string_view kStart = "<!ENTITY";
    size_t end = 0;
    for (size_t at = text_.find("<!DOCTYPE"); (at = text_.find('<', at)) != kMissing;) {
      const std::string_view rest = text_.substr(at);
      if (!rest.starts_with("<!") && !rest.starts_with("<?")) break;
      const size_t open = rest.starts_with(kStart) ? rest.find_first_of("\"'") : kMissing;
      const size_t close = open == kMissing ? kMissing : rest.find(rest[open], open + 1);
      if (close == kMissing) {
        at += rest.starts_with("<!--") ? std::min(rest.find("-->"), rest.size())
                                       : (rest.starts_with(kStart) ? rest.size() : 1);
        continue;
      }
      // The name of an external entity or a parameter has a second word, and so is never used.
      values_.try_emplace(without_blanks(rest.substr(kStart.size(), open - kStart.size())),
                          rest.substr(open + 1, close - open - 1));
      end = at += close + 1;
    }
    return end;
  }

  void append(std::string_view part, int depth) {
    if (depth == 0) return (void)result_.append(part);
    added_ += part.size() + 1;
    if (added_ > io::kMostFromEntities || depth > io::kDeepestNesting)
      throw InputError(fmt::format("its entities refer to themselves or grow beyond {} MiB; export it as plain SVG",
                                   io::kMostFromEntities / io::kMebibyte));
    // Quotes would end the attribute that the entity stands in, unless they belong to its own markup.
    for (const char c : part) {
      in_tag_ = c == '<' || (in_tag_ && c != '>');
      if (!in_tag_ && (c == '"' || c == '\'')) {
        result_ += c == '"' ? "&quot;" : "&apos;";
      } else {
        result_ += c == '\n' ? ' ' : c;
      }
    }
  }

  void expand(std::string_view rest, int depth) {
    for (size_t at = 0; (at = rest.find('&')) != kMissing;) {
      const std::string_view name = rest.substr(at + 1, rest.substr(at + 1, io::kLongestName).find(';'));
      const auto known = rest.size() > at + 1 + name.size() ? values_.find(name) : values_.end();
      append(rest.substr(0, known == values_.end() ? at + 1 : at), depth);
      rest.remove_prefix(at + (known == values_.end() ? 1 : name.size() + 2));
      if (known != values_.end()) expand(known->second, depth + 1);
    }
    append(rest, depth);
  }

  std::string_view text_;
  std::map<std::string_view, std::string_view> values_;
  std::string result_;
  size_t added_ = 0;
  bool in_tag_ = false;
};

}  // namespace

std::string with_entities_expanded(std::string_view text) { return Expander(text).run(); }

}  // namespace trueup::drawing
