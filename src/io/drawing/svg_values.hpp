#pragma once

#include <optional>
#include <string_view>

#include "geometry/plane_curve.hpp"

namespace trueup::drawing {

constexpr double kMillimetresPerPixel = 25.4 / 96;

/// Reads the numbers and letters of an attribute, which need no blanks between them. Throws InputError.
class SvgScanner {
 public:
  explicit SvgScanner(std::string_view text) : rest_(text) {}

  /// What is left after blanks and commas.
  std::string_view rest();
  bool at_number();
  double number();
  Vec2 point() { return {number(), number()}; }
  bool flag();
  char letter();
  [[noreturn]] void fail(std::string_view expected);

 private:
  std::string_view rest_;
};

std::string_view without_blanks(std::string_view text);

/// In pixels. A percentage is a share of `whole`. Nothing if the text is empty or `auto`.
std::optional<double> parse_length(std::string_view text, double whole);

/// As an attribute or as a style has them. Percentages are shares of the box.
Affine parse_transform(std::string_view text, const Vec2& box);
Vec2 parse_origin(std::string_view text, const Vec2& box);

/// The subpaths of path data that draw anything.
std::vector<std::vector<Piece>> parse_path(std::string_view data);

}  // namespace trueup::drawing
