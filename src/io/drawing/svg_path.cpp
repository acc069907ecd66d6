#include "io/drawing/svg_values.hpp"

namespace trueup::drawing {
namespace {

/// A gap below this share of the coordinates is left by adding up relative ones.
constexpr double kSumError = 1e-12;

/// From end points to the centre, by appendix B.2.4 of SVG 2. Radii that are too small are scaled up.
Piece arc_between(const Vec2& from, const Vec2& to, const Vec2& radii, double tilt, bool large, bool positive) {
  if (radii.x == 0 || radii.y == 0) return {from, to};
  const Affine stretch = Affine::turning(tilt) * Affine::scaling(std::abs(radii.x), std::abs(radii.y));
  const Affine shrink = Affine::scaling(1 / std::abs(radii.x), 1 / std::abs(radii.y)) * Affine::turning(-tilt);
  const Vec2 chord = shrink(to - from);
  const double half_angle = norm(chord) / 2 > 1 - kSumError ? kPi / 2 : std::asin(norm(chord) / 2);
  const double bulge = std::tan((large ? kPi - half_angle : half_angle) / 2);
  const Piece round = bulged({}, chord, positive ? bulge : -bulge);
  return {from, to, transformed(round, Affine::moving(from) * stretch).shape};
}

class PathReader {
 public:
  explicit PathReader(std::string_view data) : scanner_(data) {}

  std::vector<std::vector<Piece>> read() {
    while (!scanner_.rest().empty()) {
      if (std::string_view("MmLlHhVvCcSsQqTtAaZz").find(scanner_.rest()[0]) == std::string_view::npos)
        scanner_.fail("a path command");
      const char letter = scanner_.letter();
      relative_ = letter >= 'a';
      char command = relative_ ? static_cast<char>(letter - 'a' + 'A') : letter;
      do {
        follow(command);
        if (command == 'M') command = 'L';
      } while (command != 'Z' && scanner_.at_number());
    }
    std::erase_if(subpaths_, [](const std::vector<Piece>& pieces) { return pieces.empty(); });
    return std::move(subpaths_);
  }

 private:
  Vec2 point() { return scanner_.point() + (relative_ ? at_ : Vec2{}); }

  /// Where a smooth curve of this degree has its first control point.
  Vec2 mirrored(int degree) const { return degree == last_degree_ ? 2 * at_ - last_control_ : at_; }

  void follow(char command) {
    switch (command) {
      case 'M':
        return start(point());
      case 'L':
        return line(point());
      case 'H':
        return line({scanner_.number() + (relative_ ? at_.x : 0), at_.y});
      case 'V':
        return line({at_.x, scanner_.number() + (relative_ ? at_.y : 0)});
      case 'C':
        return curve({at_, point(), point(), point()});
      case 'S':
        return curve({at_, mirrored(3), point(), point()});
      case 'Q':
        return curve({at_, point(), point()});
      case 'T':
        return curve({at_, mirrored(2), point()});
      case 'A':
        return arc();
      default:
        line(start_);
        return start(start_);
    }
  }

  Vec2 snapped(const Vec2& p) const { return norm(p - start_) <= kSumError * (norm(start_) + norm(at_)) ? start_ : p; }

  void start(Vec2 p) {
    subpaths_.emplace_back();
    start_ = at_ = p;
    last_degree_ = 0;
  }

  void add(Piece piece) {
    at_ = piece.to;
    last_degree_ = 0;
    if (piece.from != piece.to || piece.bezier()) subpaths_.back().push_back(std::move(piece));
  }

  void line(const Vec2& to) { add({at_, snapped(to)}); }

  void curve(std::vector<Vec2> controls) {
    const int count = count_of(controls);
    controls.back() = snapped(controls.back());
    last_control_ = controls[count - 2];
    if (std::ranges::count(controls, at_) < count)
      add(piece_of(Bezier{std::move(controls), std::vector<double>(count, 1)}));
    last_degree_ = count - 1;
  }

  void arc() {
    const Vec2 radii = scanner_.point();
    const double tilt = scanner_.number() * kDegree;
    const bool large = scanner_.flag();
    const bool positive = scanner_.flag();
    const Vec2 to = snapped(point());
    add(to == at_ ? Piece{to, to} : arc_between(at_, to, radii, tilt, large, positive));
  }

  SvgScanner scanner_;
  std::vector<std::vector<Piece>> subpaths_{1};
  Vec2 start_;
  Vec2 at_;
  Vec2 last_control_;
  int last_degree_ = 0;  ///< 0 unless a Bézier came last.
  bool relative_ = false;
};

}  // namespace

std::vector<std::vector<Piece>> parse_path(std::string_view data) { return PathReader(data).read(); }

}  // namespace trueup::drawing
