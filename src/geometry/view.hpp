#pragma once

#include <optional>

#include "geometry/vector_tools.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

/// The coordinates that a result is given in: the input's, or those of a frame in it.
class View {
 public:
  View() = default;
  explicit View(const Frame& frame) : frame_(frame) {}

  Vec3 point(const Vec3& p) const { return frame_ ? tidy(frame_->local(p), kPointRounding) : p; }
  Vec3 direction(const Vec3& v) const {
    return frame_ ? tidy(Frame{{}, frame_->x, frame_->y, frame_->z}.local(v), kUnitRounding) : v;
  }

  Primitive of(Primitive surface) const {
    std::visit(
        [&](auto& shape) {
          shape.origin = point(shape.origin);
          if constexpr (requires { shape.axis; }) shape.axis = direction(shape.axis);
        },
        surface);
    return surface;
  }

 private:
  static constexpr double kPointRounding = 1e-10;
  static constexpr double kUnitRounding = 1e-13;

  /// Turning leaves the last bits of a round coordinate to chance.
  static Vec3 tidy(const Vec3& v, double rounding) {
    constexpr double kDigits = 1e6;
    const auto round = [&](double value) {
      const double rounded = std::round(value * kDigits) / kDigits;
      return std::abs(rounded - value) < rounding ? rounded : value;
    };
    return {round(v.x), round(v.y), round(v.z)};
  }

  std::optional<Frame> frame_;
};

}  // namespace trueup
