#include "solve/language/scope.hpp"

#include <fmt/core.h>

#include "io/text.hpp"

namespace trueup::solve {

const Referent& Scope::operator[](const Token& name) const {
  if (const auto found = things_.find(name.text); found != things_.end()) return found->second;
  std::vector<std::string> known;
  known.reserve(things_.size());
  for (const auto& entry : things_) known.push_back(entry.first);
  fail_at(name, fmt::format("nothing is called {}{}", io::quote(name.text), suggest(name.text, known)));
}

int Scope::element(const Token& name) const {
  const Referent& thing = (*this)[name];
  if (thing.element == kNone)
    fail_at(name, fmt::format("{} is of type {}, which cannot be constrained so", io::quote(name.text), thing.kind));
  return thing.element;
}

std::string Scope::kind_of(ElementType type) const {
  if (planar_ && type == ElementType::plane) return "line";
  if (planar_ && type == ElementType::quadric) return "ellipse";
  return std::string(planar_ && type == ElementType::cylinder ? "circle" : name_of(type));
}

ElementType Scope::type_of(const Token& word) const {
  for (int i = 0; i <= static_cast<int>(ElementType::angle); ++i) {
    const auto type = static_cast<ElementType>(i);
    if (word.is(kind_of(type)) && !(planar_ && type >= ElementType::cone && type < ElementType::quadric)) return type;
  }
  if (planar_)
    fail_at(word,
            fmt::format("a {} needs points with x, y and z; these take 'line', 'circle' and 'ellipse'", word.text));
  fail_at(word, word.is("ellipse") ? "an ellipse needs points with only x and y; these take 'quadric'"
                                   : "a circle needs points with only x and y; these take 'cylinder'");
}

}  // namespace trueup::solve
