#include "io/drawing/svg_shapes.hpp"

#include <array>
#include <string>

#include "io/drawing/svg_values.hpp"

namespace trueup::drawing {
namespace {

using Outlines = std::vector<std::vector<Piece>>;

/// Either radius stands in for a missing other.
Vec2 radii_of(const Styled& node, const Vec2& viewport) {
  const auto is_given = [&](const char* name) { return parse_length(node[name], 1).has_value(); };
  const Vec2 radii = lengths_of(node, "rx", "ry", viewport);
  return {is_given("rx") ? radii.x : radii.y, is_given("ry") ? radii.y : radii.x};
}

Outlines oval(const Vec2& centre, const Vec2& radii) {
  if (radii.x <= 0 || radii.y <= 0) return {};
  return {{piece_of(arc_from_conjugates(centre, {radii.x, 0}, {0, radii.y}, 0, kTurn))}};
}

Outlines rectangle(const Vec2& corner, const Vec2& size, Vec2 radii) {
  if (size.x <= 0 || size.y <= 0) return {};
  radii = radii.x > 0 && radii.y > 0 ? Vec2{std::min(radii.x, size.x / 2), std::min(radii.y, size.y / 2)} : Vec2{};
  constexpr std::array<Vec2, 4> kOutwards{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
  const auto times = [](const Vec2& a, const Vec2& b) { return Vec2{a.x * b.x, a.y * b.y}; };
  const auto fillet = [&](int i) {
    const Vec2 u = kOutwards.at(i % 4);
    const Vec2 v = quarter_turned(u);
    const Vec2 centre = corner + size / 2 + times(u + v, size / 2 - radii);
    Piece piece{centre + times(u, radii), centre + times(v, radii)};
    if (radii.x > 0) piece.shape = arc_from_conjugates(centre, times(u, radii), times(v, radii), 0, kPi / 2);
    return piece;
  };
  std::vector<Piece> pieces;
  for (int i = 0; i < 4; ++i) pieces.insert(pieces.end(), {fillet(i), {fillet(i).to, fillet(i + 1).from}});
  std::erase_if(pieces, [](const Piece& piece) { return piece.from == piece.to; });
  return pieces.empty() ? Outlines{} : Outlines{pieces};
}

/// Where a box sits in the room left over: at "Min", "Mid" or "Max".
double alignment(std::string_view ratio, const std::string& axis) {
  const auto says = [&](const char* place) { return ratio.find(axis + place) != std::string_view::npos; };
  return says("Min") ? 0 : (says("Max") ? 1 : 0.5);
}

}  // namespace

Vec2 lengths_of(const Styled& node, const char* x, const char* y, const Vec2& viewport) {
  return {parse_length(node[x], viewport.x).value_or(0), parse_length(node[y], viewport.y).value_or(0)};
}

std::optional<Vec2> view_size_of(pugi::xml_node node) {
  SvgScanner box(node.attribute("viewBox").value());
  if (box.rest().empty()) return std::nullopt;
  box.point();
  const Vec2 size = box.point();
  return size.x > 0 && size.y > 0 ? std::optional(size) : std::nullopt;
}

Viewport viewport_of(pugi::xml_node node, const Vec2& size) {
  const auto view = view_size_of(node);
  if (!view) return {{}, size};
  const std::string_view ratio = node.attribute("preserveAspectRatio").value();
  Vec2 scale{size.x / view->x, size.y / view->y};
  if (ratio.find("none") == std::string_view::npos) {
    scale.x = scale.y =
        ratio.find("slice") == std::string_view::npos ? std::min(scale.x, scale.y) : std::max(scale.x, scale.y);
  }
  const Vec2 margin{alignment(ratio, "x") * (size.x - scale.x * view->x),
                    alignment(ratio, "Y") * (size.y - scale.y * view->y)};
  const Vec2 origin = SvgScanner(node.attribute("viewBox").value()).point();
  return {Affine::moving(margin) * Affine::scaling(scale.x, scale.y) * Affine::moving(-1 * origin), *view};
}

Outlines outlines_of(const Styled& styled, const Vec2& viewport) {
  const pugi::xml_node node = styled.node;
  const std::string_view name = local_name(node);
  const auto lengths = [&](const char* x, const char* y) { return lengths_of(styled, x, y, viewport); };
  const std::string points(without_blanks(node.attribute("points").value()));
  if (name == "path") return parse_path(node.attribute("d").value());
  if (name == "polyline" && !points.empty()) return parse_path("M" + points);
  if (name == "polygon" && !points.empty()) return parse_path("M" + points + "Z");
  if (name == "rect") return rectangle(lengths("x", "y"), lengths("width", "height"), radii_of(styled, viewport));
  if (name == "ellipse") return oval(lengths("cx", "cy"), radii_of(styled, viewport));
  if (name == "circle") {
    const double diagonal = norm(viewport) / std::numbers::sqrt2;
    return oval(lengths("cx", "cy"), lengths_of(styled, "r", "r", {diagonal, diagonal}));
  }
  if (name == "line" && lengths("x1", "y1") != lengths("x2", "y2"))
    return {{Piece{lengths("x1", "y1"), lengths("x2", "y2")}}};
  return {};
}

}  // namespace trueup::drawing
