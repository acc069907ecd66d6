#pragma once

#include "drawing/element.hpp"

namespace trueup::drawing {

enum class Kind { line, circle, ellipse };

/// Nothing for a Bézier.
std::optional<Kind> kind_of(const Piece& piece);

/// The point nearest to `point` on the whole line or oval that a piece lies on, and the direction there.
struct Foot {
  Vec2 point;
  Vec2 along;
};
Foot foot_on(const Piece& carrier, const Vec2& point);
double distance_to(const Piece& carrier, const Vec2& point);

/// Whether every sample is within its allowance of the whole line or oval.
bool carries(const Piece& carrier, std::span<const Sample> samples);

/// A line or a whole oval that carries the samples, which may come in any order.
std::optional<Piece> fit_carrier(Kind kind, std::span<const Sample> samples);

/// The part of the carrier between two points on it, if the samples run along it without turning back.
/// An oval is taken whole if the points are equal.
std::optional<Piece> trimmed(const Piece& carrier, const Vec2& from, const Vec2& to, std::span<const Sample> samples);

/// A piece with exactly these ends that carries the samples, in their order.
std::optional<Piece> fit_between(Kind kind, const Vec2& from, const Vec2& to, std::span<const Sample> samples);

}  // namespace trueup::drawing
