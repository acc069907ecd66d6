#pragma once

#include <span>

#include "history/program.hpp"

namespace trueup::history {

/// With enough digits that surfaces which are one stay so.
std::string number(double value);

/// A string literal that Python reads as this text, and that cannot end a comment's line.
std::string quoted(std::string_view text);

/// Words a program's sums.
class Wording {
 public:
  explicit Wording(const Program& program) : program_(program) {}

  std::string operator()(const Linear& linear) const;
  template <size_t N>
  std::string operator()(const std::array<Linear, N>& point) const {
    std::string text;
    for (const Linear& coordinate : point) text += (text.empty() ? "" : ", ") + (*this)(coordinate);
    return text;
  }
  std::string operator()(const Vec3& v) const { return number(v.x) + ", " + number(v.y) + ", " + number(v.z); }
  /// In brackets unless it is one name or one positive number.
  std::string factor(const Linear& linear) const;
  /// Of a variable that follows from others, with ^ for a power.
  std::string formula(const Variable& variable) const;
  /// A count with no point, and any other with one.
  static std::string value(const Variable& parameter);

 private:
  const Program& program_;
};

/// What a step does, for people.
std::string describe(const Program& program, const Step& step);

/// The figures that modellers have words for. Their sides lie along the sketch's axes.
struct StandardProfile {
  enum class Kind : std::uint8_t { circle, rectangle, slot };

  Kind kind = Kind::circle;
  Point2 centre;
  Point2 size;
  Linear radius;  ///< Of a circle, of a slot's ends or of a rectangle's corners.
};

std::optional<StandardProfile> standard_profile_of(const Program& program, const Figure& figure);

/// On one line if that is short, and else with a line for each item.
std::string call(std::string_view opening, std::span<const std::string> items, std::string_view closing,
                 std::string_view indent = "");

}  // namespace trueup::history
