#include "history/shells.hpp"

#include "history/sketch_placement.hpp"

namespace trueup::history {

std::optional<double> wall_left_by(const Tool& cut, const Tool& body, double tolerance) {
  /// Of the body's width. With a thicker wall a designer draws a pocket.
  constexpr double kThickest = 0.15;
  const Frame& frame = body.motion.frame;
  const Frame& mouth = cut.motion.frame;
  if (!cut.cuts || cut.motion.revolves || body.motion.revolves || body.profile.size() != 1 ||
      norm(cross(frame.z, mouth.z)) > 1e-9)
    return std::nullopt;
  const bool is_flipped = dot(frame.z, mouth.z) < 0;
  const double level = is_flipped ? 0 : body.high;
  const double wall = body.high + cut.low;
  const auto [low, high] = bounds_of(body.profile);
  if (std::abs(frame.local(mouth.origin).z - level) > tolerance || wall < 4 * tolerance ||
      wall > kThickest * std::min(high.x - low.x, high.y - low.y) || wall > -cut.low ||
      std::abs(cut.flare - (is_flipped ? -1 : 1) * body.flare) > 1e-6)
    return std::nullopt;
  const Profile inner = offset_by(body.profile_at(level), -wall * std::hypot(1, body.flare));
  const Profile seen =
      seen_from(inner, body.motion.section(mouth.origin), body.motion.flattened(mouth.x, 0), is_flipped);
  return match_strokes(seen, cut.profile, tolerance) ? std::optional(wall) : std::nullopt;
}

}  // namespace trueup::history
