#pragma once

#include <array>
#include <vector>

#include "brep/solid.hpp"
#include "geometry/box_tree.hpp"

namespace trueup::brep {

/// A stretch of a path, which stays within `sag` of its chord.
struct Span {
  double first = 0;
  double last = 0;
  Vec3 from;
  Vec3 to;
  double sag = 0;
  int halves = kNone;  ///< In its trace, where it turns too far to be halved by looking at a few points.

  double middle() const { return (first + last) / 2; }
  double length() const { return norm(to - from); }
};

/// Where two segments are nearest, as shares of them.
struct Nearest {
  double distance = 0;
  double first = 0;
  double second = 0;
};

Nearest nearest_between(const Span& a, const Span& b);
/// `first` is the share of the chord.
Nearest nearest_to(const Span& span, const Vec3& point);

/// For a stretch over which `path` turns little.
template <class Path>
Span span_of(const Path& path, double first, double last, const Vec3& from, const Vec3& to) {
  // Two thirds-points see eight ninths of an arc's sag, and all of an S.
  constexpr double kUnseen = 1.25;
  Span span{first, last, from, to};
  for (const double share : {1.0 / 3, 2.0 / 3})
    span.sag = std::max(span.sag, kUnseen * nearest_to(span, path(mix(first, last, share))).distance);
  return span;
}

template <class Path>
std::array<Span, 2> halves_of(const Path& path, const Span& span) {
  const Vec3 middle = path(span.middle());
  return {span_of(path, span.first, span.middle(), span.from, middle),
          span_of(path, span.middle(), span.last, middle, span.to)};
}

/// Parameters from the curve's first to its last, between which it turns little.
std::vector<double> divide(const Curve& curve);

/// A curve as a tree of spans, which goes on below its leaves as finely as is asked.
class Trace {
 public:
  Trace() = default;
  explicit Trace(const Curve& curve);

  const Span& whole() const { return spans_[0]; }
  const Box& box() const { return box_; }
  std::array<Span, 2> halves(const Curve& curve, const Span& span) const;

  /// The distance from a point, to within an eighth of `reach`; or infinite if that is over `reach`.
  double distance(const Curve& curve, const Vec3& point, double reach) const {
    return distance(curve, whole(), point, reach);
  }

 private:
  void fill(const Curve& curve, int node, std::span<const double> parameters, std::span<const Vec3> points);
  double distance(const Curve& curve, const Span& span, const Vec3& point, double reach) const;

  std::vector<Span> spans_;
  Box box_;
};

}  // namespace trueup::brep
