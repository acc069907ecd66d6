#include "io/drawing/svg_values.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <array>

#include "io/limits.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::drawing {
namespace {

constexpr std::string_view kBlanks = " \t\n\r";

/// An em is the usual default font size.
constexpr std::array<std::pair<std::string_view, double>, 10> kPixelsPerUnit{{{"", 1},
                                                                              {"px", 1},
                                                                              {"mm", 96 / 25.4},
                                                                              {"cm", 96 / 2.54},
                                                                              {"q", 24 / 25.4},
                                                                              {"in", 96},
                                                                              {"pt", 96.0 / 72},
                                                                              {"pc", 16},
                                                                              {"em", 16},
                                                                              {"ex", 8}}};

Affine transform_of(std::string_view name, std::span<const double> v) {
  const size_t n = v.size();
  if (name == "matrix" && n == 6) return {{v[0], v[1]}, {v[2], v[3]}, {v[4], v[5]}};
  if (name == "translate" && (n == 1 || n == 2)) return Affine::moving({v[0], n == 2 ? v[1] : 0});
  if (name == "scale" && (n == 1 || n == 2)) return Affine::scaling(v[0], v[n - 1]);
  if (name == "rotate" && n == 1) return Affine::turning(v[0] * kDegree);
  if (name == "rotate" && n == 3)
    return Affine::moving({v[1], v[2]}) * Affine::turning(v[0] * kDegree) * Affine::moving({-v[1], -v[2]});
  if (name == "translatex" && n == 1) return Affine::moving({v[0], 0});
  if (name == "translatey" && n == 1) return Affine::moving({0, v[0]});
  if (name == "translate3d" && n == 3) return Affine::moving({v[0], v[1]});
  if (name == "scalex" && n == 1) return Affine::scaling(v[0], 1);
  if (name == "scaley" && n == 1) return Affine::scaling(1, v[0]);
  if (name == "scale3d" && n == 3) return Affine::scaling(v[0], v[1]);
  if (name == "rotatez" && n == 1) return Affine::turning(v[0] * kDegree);
  if (name == "translatez" || name == "scalez") return {};
  if (name == "skew" && (n == 1 || n == 2))
    return {{1, n == 2 ? std::tan(v[1] * kDegree) : 0}, {std::tan(v[0] * kDegree), 1}};
  if (name == "skewx" && n == 1) return {.y = {std::tan(v[0] * kDegree), 1}};
  if (name == "skewy" && n == 1) return {.x = {1, std::tan(v[0] * kDegree)}};
  throw InputError(fmt::format("there is no transform {} of {} numbers", io::quote(name), n));
}

constexpr std::array<std::pair<std::string_view, double>, 4> kDegreesPerUnit{
    {{"deg", 1}, {"rad", 1 / kDegree}, {"grad", 0.9}, {"turn", 360}}};

/// In pixels or degrees. In a style they have units, and a percentage is a share of the box, or of 1 in a scale.
std::vector<double> arguments_of(std::string_view name, std::string_view text, const Vec2& box) {
  std::vector<double> values;
  for (SvgScanner scanner(text); !scanner.rest().empty();) {
    double& value = values.emplace_back(scanner.number());
    std::string unit;
    while (!scanner.rest().empty() && !scanner.at_number()) unit += scanner.letter();
    const auto* angle =
        std::ranges::find_if(kDegreesPerUnit, [&](const auto& entry) { return io::is_keyword(unit, entry.first); });
    const double whole = name.starts_with("scale") ? 1 : box[values.size() == 2 || name == "translatey" ? 1 : 0];
    value *= angle != kDegreesPerUnit.end() ? angle->second : *parse_length("1" + unit, whole);
  }
  return values;
}

}  // namespace

std::string_view without_blanks(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

std::string_view SvgScanner::rest() {
  rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\n\r,"), rest_.size()));
  return rest_;
}

bool SvgScanner::at_number() { return rest().substr(0, 1).find_first_of("0123456789+-.") == 0; }

double SvgScanner::number() {
  if (!at_number()) fail("a number");
  double value = 0;
  const auto [end, error] =
      fast_float::from_chars(rest_.data() + rest_.starts_with('+'), rest_.data() + rest_.size(), value);
  if (error != std::errc{} || !(std::abs(value) <= io::kLargestCoordinate))
    fail(fmt::format("a number of at most {:g}", io::kLargestCoordinate));
  rest_.remove_prefix(end - rest_.data());
  return value;
}

bool SvgScanner::flag() {
  if (!rest().starts_with('0') && !rest_.starts_with('1')) fail("0 or 1");
  return letter() == '1';
}

char SvgScanner::letter() {
  if (rest().empty()) fail("a letter");
  const char found = rest_[0];
  rest_.remove_prefix(1);
  return found;
}

void SvgScanner::fail(std::string_view expected) {
  throw InputError(fmt::format("expected {}, found {}", expected, rest().empty() ? "nothing" : io::quote(rest_)));
}

std::optional<double> parse_length(std::string_view text, double whole) {
  text = without_blanks(text);
  if (text.empty() || text == "auto") return std::nullopt;
  SvgScanner scanner(text);
  const double value = scanner.number();
  if (scanner.rest() == "%") return value * whole / 100;
  for (const auto& [unit, pixels] : kPixelsPerUnit) {
    if (io::is_keyword(scanner.rest(), unit)) return value * pixels;
  }
  scanner.fail("a unit of length");
}

Affine parse_transform(std::string_view text, const Vec2& box) {
  Affine map;
  while (!(text = SvgScanner(text).rest()).empty() && text != "none") {
    const size_t open = text.find('(');
    const size_t close = text.find(')');
    if (close == std::string_view::npos || open > close) SvgScanner(text).fail("a transform");
    std::string name(without_blanks(text.substr(0, open)));
    std::ranges::transform(name, name.begin(), [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
    map = map * transform_of(name, arguments_of(name, text.substr(open + 1, close - open - 1), box));
    text.remove_prefix(close + 1);
  }
  return map;
}

Vec2 parse_origin(std::string_view text, const Vec2& box) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kSides{
      {{"left", "0"}, {"right", "100%"}, {"top", "0"}, {"bottom", "100%"}, {"center", "50%"}}};
  std::array<std::string_view, 2> words{"center", "center"};
  for (std::string_view& word : words) {
    text = without_blanks(text);
    if (text.empty()) break;
    word = text.substr(0, text.find_first_of(kBlanks));
    text.remove_prefix(word.size());
  }
  if (words[0] == "top" || words[0] == "bottom" || words[1] == "left" || words[1] == "right")
    std::swap(words[0], words[1]);
  Vec2 origin;
  for (const int axis : {0, 1}) {
    const auto* side = std::ranges::find(kSides, words[axis], &std::pair<std::string_view, std::string_view>::first);
    origin[axis] = parse_length(side != kSides.end() ? side->second : words[axis], box[axis]).value_or(0);
  }
  return origin;
}

}  // namespace trueup::drawing
