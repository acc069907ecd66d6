#include "history/write/sketcher.hpp"

#include <fmt/format.h>

#include "history/sizing/system.hpp"

namespace trueup::history {
namespace {

/// FreeCAD's numbers for the points of a curve. Its arcs all run anticlockwise.
constexpr int kStart = 1;
constexpr int kEnd = 2;
constexpr int kCentre = 3;

int start_of(const Segment& segment) { return segment.sweep < 0 ? kEnd : kStart; }
int end_of(const Segment& segment) { return segment.sweep < 0 ? kStart : kEnd; }

/// Finds the constraints that tell something new, by how they would answer to small moves of the points.
class Sketcher {
 public:
  Sketcher(const Program& program, const Figure& figure, int first)
      : program_(program), say_(program), segments_(figure.segments), first_(first) {
    for (const Segment& segment : segments_) {
      const auto unknown = [&] { return moves_.add_unknown(0); };
      curves_.push_back({{unknown(), unknown()},
                         {unknown(), unknown()},
                         unknown(),
                         program.value(segment.from),
                         program.value(segment.centre)});
    }
  }

  std::string run() && {
    if (segments_.size() == 1) {
      text_ += fmt::format("circle(sketch, {}, {})\n", place(curves_[0].middle),
                           number(program_.value(segments_[0].radius)));
      text_ += fmt::format("dimension(sketch, \"Diameter\", ({},), \"{}\")\n", first_, say_(2 * segments_[0].radius));
      locate(0, kCentre, curves_[0].centre, segments_[0].centre, 0);
      return std::move(text_);
    }
    for (int i = 0; i < count(); ++i) draw(i);
    for (int i = 0; i < count(); ++i) join(i);
    for (int i = 0; i < count(); ++i) relate(i);
    for (const double least : {0.3, 0.01})
      for (int i = 0; i < count(); ++i) {
        if (segments_[i].is_arc()) locate(i, kCentre, curves_[i].centre, segments_[i].centre, least);
        locate(i, start_of(segments_[i]), curves_[i].from, segments_[i].from, least);
      }
    return std::move(text_);
  }

 private:
  struct Curve {
    Point2 from;  ///< The small moves.
    Point2 centre;
    Linear radius;
    Vec2 start;
    Vec2 middle;
  };

  int count() const { return count_of(segments_); }
  const Curve& after(int i) const { return curves_[(i + 1) % count()]; }
  static std::string place(const Vec2& p) { return fmt::format("({}, {})", number(p.x), number(p.y)); }
  static Point2 between(const Point2& from, const Point2& to) { return {to[0] - from[0], to[1] - from[1]}; }

  bool tells(const Linear& move, double least = 0.05) {
    if (moves_.freedom_of(move) <= least) return false;
    moves_.equate(move);
    return true;
  }

  void draw(int i) {
    const Curve& own = curves_[i];
    const Segment& segment = segments_[i];
    if (!segment.is_arc()) {
      text_ += fmt::format("line(sketch, {}, {})\n", place(own.start), place(after(i).start));
      return;
    }
    const auto [from, to] =
        segment.sweep > 0 ? std::pair(own.start, after(i).start) : std::pair(after(i).start, own.start);
    text_ += fmt::format("arc(sketch, {}, {}, {})\n", place(own.middle), place(from), place(to));
    for (const Curve* end : {&own, &after(i)})
      moves_.equate(along(unit(end->start - own.middle), between(own.centre, end->from)) - own.radius);
  }

  /// How a curve's direction turns at one of its ends.
  Linear turn_of(int i, const Curve& end) const {
    const Curve& own = curves_[i];
    const Vec2 arm = segments_[i].is_arc() ? end.start - own.middle : after(i).start - own.start;
    return along(quarter_turned(arm) / dot(arm, arm),
                 segments_[i].is_arc() ? between(own.centre, end.from) : between(own.from, after(i).from));
  }

  void join(int i) {
    const int before = (i + count() - 1) % count();
    Linear kink = turn_of(before, curves_[i]) - turn_of(i, curves_[i]);
    double largest = 0;
    for (const auto& term : kink.terms) largest = std::max(largest, std::abs(term.second));
    const bool is_tangent = segments_[i].is_smooth && tells((1 / largest) * kink);
    text_ += fmt::format("relate(sketch, \"{}\", {}, {}, {}, {})\n", is_tangent ? "Tangent" : "Coincident",
                         first_ + before, end_of(segments_[before]), first_ + i, start_of(segments_[i]));
  }

  void relate(int i) {
    const Segment& segment = segments_[i];
    for (const int d : {0, 1})
      if (!segment.is_arc() && (segment.from[d] - segments_[(i + 1) % count()].from[d]).is_zero() &&
          tells(curves_[i].from[d] - after(i).from[d]))
        text_ += fmt::format("relate(sketch, \"{}\", {})\n", d == 0 ? "Vertical" : "Horizontal", first_ + i);
    if (!segment.is_arc()) return;
    for (int k = 0; k < i; ++k)
      if (segments_[k].is_arc() && (segments_[k].radius - segment.radius).is_zero() &&
          tells(curves_[i].radius - curves_[k].radius, 0.3))
        text_ += fmt::format("relate(sketch, \"Equal\", {}, {})\n", first_ + k, first_ + i);
    if (tells(curves_[i].radius, 0.3))
      text_ += fmt::format("dimension(sketch, \"Radius\", ({},), \"{}\")\n", first_ + i, say_(segment.radius));
  }

  void locate(int i, int point, const Point2& move, const Point2& at, double least) {
    for (const int d : {0, 1})
      if (tells(move[d], least))
        text_ += fmt::format("dimension(sketch, \"Distance{}\", ({}, {}), \"{}\")\n", "XY"[d], first_ + i, point,
                             say_(at[d]));
  }

  const Program& program_;
  Wording say_;
  const std::vector<Segment>& segments_;
  int first_;
  System moves_;
  std::vector<Curve> curves_;
  std::string text_;
};

}  // namespace

std::string draw_in_sketcher(const Program& program, std::span<const Figure> figures) {
  std::string text;
  int first = 0;
  for (const Figure& figure : figures) {
    text += Sketcher(program, figure, first).run();
    first += count_of(figure.segments);
  }
  return text;
}

}  // namespace trueup::history
