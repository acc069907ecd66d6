#include "pipeline/edit/removals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <stdexcept>

#include "io/cells.hpp"

namespace trueup {
namespace {

constexpr std::string_view kHelp =
    "give a type (fillets, chamfers, holes, counterbores, countersinks, bosses, hex_sockets, slots, pockets), a name "
    "(h3, p1), or a type below a size (fillets<1)";

std::vector<FeatureType> types_called(std::string_view word) {
  using enum FeatureType;
  if (word == "holes" || word == "hole") return {hole, counterbore, countersink};
  for (const FeatureType type : {counterbore, countersink, boss, hex_socket, slot, pocket, fillet, chamfer})
    if (word == to_string(type) || word == std::string(to_string(type)) + (type == boss ? "es" : "s")) return {type};
  return {};
}

bool is_name(std::string_view word) {
  return word.size() > 1 && word[0] >= 'a' && word[0] <= 'z' &&
         word.find_first_not_of("0123456789", 1) == std::string_view::npos;
}

}  // namespace

double size_of(const FeatureReport& feature) {
  for (const char* name : {"radius", "diameter", "width"})
    if (const auto size = feature.sizes.find(name); size != feature.sizes.end()) return size->second;
  return std::numeric_limits<double>::max();
}

Removals::Removals(std::span<const std::string> words) {
  for (const std::string_view word : words) {
    const size_t sign = word.find('<');
    Kind kind{types_called(io::trimmed(word.substr(0, sign)))};
    bool is_good = !kind.types.empty();
    if (sign != std::string_view::npos) {
      const std::string_view number = io::trimmed(word.substr(sign + 1));
      const auto [end, error] = std::from_chars(number.data(), number.data() + number.size(), kind.below);
      is_good &=
          error == std::errc() && end == number.data() + number.size() && kind.below > 0 && std::isfinite(kind.below);
    }
    if (!is_good && !is_name(io::trimmed(word)))
      throw std::invalid_argument(fmt::format("cannot remove '{}'; {}", word, kHelp));
    if (is_good) kinds_.push_back(std::move(kind));
    if (!is_good) names_.emplace_back(io::trimmed(word));
  }
}

bool Removals::wants(FeatureType type, double size) const {
  // A size that was meant to be the limit is not below it.
  constexpr double kRounding = 1e-4;
  return std::ranges::any_of(kinds_, [&](const Kind& kind) {
    return std::ranges::count(kind.types, type) > 0 && size < kind.below * (1 - kRounding);
  });
}

bool Removals::wants(const FeatureReport& feature, std::span<const PatternReport> patterns) const {
  const auto is_named = [&](const std::string& name) { return std::ranges::count(names_, name) > 0; };
  return wants(feature.type, size_of(feature)) || is_named(feature.id) ||
         std::ranges::any_of(patterns, [&](const PatternReport& pattern) {
           return is_named(pattern.id) && std::ranges::count(pattern.features, feature.id) > 0;
         });
}

std::vector<std::string> Removals::named_among(std::span<const PatternReport> patterns) const {
  std::vector<std::string> named = names_;
  std::erase_if(named,
                [&](const std::string& name) { return std::ranges::count(patterns, name, &PatternReport::id) == 0; });
  return named;
}

void Removals::check_names(const Removal& removal) const {
  for (const std::string& name : names_)
    if (std::ranges::count(removal.removed, name) + std::ranges::count(removal.kept, name) == 0)
      throw std::invalid_argument(fmt::format(
          "cannot remove '{}', since the part has no such feature; --json and --intent list those that it has", name));
}

}  // namespace trueup
