#include "io/drawing/digits.hpp"

#include "geometry/rounding.hpp"

namespace trueup::drawing {
namespace {

/// A polyline that turns by less than this at a vertex may stand for a curve there.
constexpr double kGentleTurn = 50 * kDegree;

/// Two gentle turns in a row are a chamfer or a ramp, whose round numbers say nothing of the file's digits.
constexpr int kGentleTurnsOfCurve = 3;

/// A curve with this many points shows its own digits, which are coarser than the file's if it was pasted in.
constexpr size_t kPointsOfOwnDigits = 24;

bool turns_gently(const Piece& before, const Piece& after) {
  if (!before.is_straight() || !after.is_straight()) return false;
  const bool meet = before.to == after.from || before.from == after.to;
  const Vec2 a = before.to - before.from;
  const Vec2 b = after.to - after.from;
  return meet && cross(a, b) != 0 && dot(a, b) > std::cos(kGentleTurn) * norm(a) * norm(b);
}

/// Sums of relative coordinates are decimals but for their last bits.
double without_last_bits(double value) {
  constexpr double kStepsPerUnit = 1e6;
  constexpr double kSumError = 1e-10;
  const double decimal = std::round(value * kStepsPerUnit) / kStepsPerUnit;
  return std::abs(value - decimal) < kSumError ? decimal : value;
}

}  // namespace

void Digits::add(std::span<const Piece> pieces, const Affine& placement) {
  std::vector<Vec3> points;
  const auto keep = [&](const Vec2& p) { points.push_back({without_last_bits(p.x), without_last_bits(p.y)}); };
  for (const Piece& piece : pieces) {
    gentle_turns_ = turns_gently(before_, piece) ? gentle_turns_ + 1 : 0;
    if (gentle_turns_ >= kGentleTurnsOfCurve) keep(piece.from);
    if (piece.bezier()) std::ranges::for_each(piece.bezier()->controls, keep);
    before_ = piece;
  }
  const double scale = std::max(norm(placement.x), norm(placement.y));
  if (points.size() >= kPointsOfOwnDigits) coarsest_ = std::max(coarsest_, scale * estimate_rounding(points));
  std::ranges::copy(points, std::back_inserter(points_by_scale_[static_cast<float>(scale)]));
}

double Digits::rounding() const {
  double rounding = coarsest_;
  for (const auto& [scale, points] : points_by_scale_) rounding = std::max(rounding, scale * estimate_rounding(points));
  return rounding;
}

}  // namespace trueup::drawing
