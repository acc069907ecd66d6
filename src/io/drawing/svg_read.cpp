#include "io/drawing/svg_read.hpp"

#include <fmt/core.h>

#include "io/drawing/digits.hpp"
#include "io/drawing/dxf_blank.hpp"
#include "io/drawing/dxf_read.hpp"
#include "io/drawing/svg_entities.hpp"
#include "io/drawing/svg_shapes.hpp"
#include "io/drawing/svg_style.hpp"
#include "io/drawing/svg_values.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::drawing {
namespace {

using pugi::xml_node;

/// DXF gives the height of capitals, which is about this share of a font's size.
constexpr double kCapitalShare = 0.7;
constexpr size_t kLongestLayerName = 255;

/// What an element inherits.
struct Context {
  Viewport viewport;  ///< Its map leads to the drawing.
  std::string layer = "0";
  std::map<std::string, std::string> properties{{"fill", "black"},        {"stroke", "none"},
                                                {"color", "black"},       {"font-size", "16"},
                                                {"text-anchor", "start"}, {"visibility", "visible"}};
};

/// A DXF value is one line. `banned` characters become underscores.
std::string one_line(std::string_view text, std::string_view banned = "") {
  std::string line(without_blanks(text));
  for (char& c : line) c = banned.find(c) != std::string_view::npos ? '_' : (c >= 0 && c < ' ' ? ' ' : c);
  return line;
}

/// Inkscape marks its layers. Other programs write theirs as the outermost groups.
std::string layer_of(xml_node group, const std::string& outer) {
  const bool marked = std::string_view(group.attribute("inkscape:groupmode").value()) == "layer";
  if (!marked && group.parent() != group.root().last_child()) return outer;
  const char* label = group.attribute("inkscape:label").as_string(group.attribute("id").value());
  const std::string name = one_line(label, "<>/\\\":;?*|=`,");
  return name.empty() || name.size() > kLongestLayerName ? outer : name;
}

Style style_of(const Context& context) {
  Style style{{{code::kLayer, context.layer}}};
  const std::string& paint = context.properties.at(context.properties.at("stroke") == "none" ? "fill" : "stroke");
  if (const auto rgb = parse_colour(paint == "currentColor" ? context.properties.at("color") : paint)) {
    style.properties[code::kColour] = std::to_string(colour_number(*rgb));
    // True black would vanish on a CAD program's dark background.
    if (*rgb != 0) style.properties[code::kTrueColour] = std::to_string(*rgb);
  }
  return style;
}

/// By the XML declaration. UTF-16 has been decoded already.
pugi::xml_encoding encoding_of(std::string_view text) {
  const std::string_view start = text.substr(0, text.find('>'));
  const auto names = [&](std::string_view page) { return start.find(page) != std::string_view::npos; };
  return start.starts_with("<?xml") && (names("8859-1") || names("1252")) ? pugi::encoding_latin1 : pugi::encoding_utf8;
}

/// Its pixel is a point. It signs with a comment, or with a name that only it gives the root.
bool is_from_illustrator(std::string_view text) {
  const std::string_view head = text.substr(0, text.find('>', text.find("<svg")));
  const auto has = [&](std::string_view words) { return head.find(words) != std::string_view::npos; };
  return !has("inkscape") && (has("Adobe Illustrator") || has("ns.adobe.com/AdobeIllustrator") || has(" data-name=") ||
                              text.find("<!-- Generator: Adobe Illustrator") < head.size() + 16);
}

/// Whether a program with no extensions, for a reader of English, would draw it.
bool passes_tests(xml_node node) {
  const pugi::xml_attribute languages = node.attribute("systemLanguage");
  return !node.attribute("requiredExtensions") &&
         (!languages || std::string_view(languages.value()).find("en") != std::string_view::npos);
}

bool is_drawable(xml_node node) {
  constexpr std::array<std::string_view, 8> kOthers{"title", "desc",   "metadata",      "defs",
                                                    "style", "script", "foreignObject", ""};
  return std::ranges::count(kOthers, local_name(node)) == 0 && local_name(node).find(':') == std::string_view::npos &&
         passes_tests(node);
}

xml_node next_in_order(xml_node node) {
  if (node.first_child()) return node.first_child();
  while (node && !node.next_sibling()) node = node.parent();
  return node.next_sibling();
}

class SvgReader {
 public:
  explicit SvgReader(std::string_view text) : is_from_illustrator_(is_from_illustrator(text)) {
    for (size_t at = text.find('\n'); at != std::string_view::npos; at = text.find('\n', at + 1))
      line_ends_.push_back(at);
    const auto result = xml_.load_buffer(text.data(), text.size(), pugi::parse_default, encoding_of(text));
    if (!result)
      throw InputError(
          fmt::format("line {}: is broken XML ({}); export it again", line_at(result.offset), result.description()));
    for (xml_node node = xml_.document_element(); node; node = next_in_order(node)) {
      if (node.attribute("id")) by_id_.try_emplace(std::string("#") + node.attribute("id").value(), node);
      if (local_name(node) == "style") sheet_.add(node.text().get());
    }
  }

  Document read(Unit unit) {
    const xml_node root = xml_.document_element();
    current_ = root;
    try {
      const double written = size_of(root, 0, false);
      if (size_of(root, 0, true) > written + io::kMostRepeatedCurves)
        throw InputError(fmt::format("repeats its symbols to more than {} curves", io::kMostRepeatedCurves));
      current_ = root;
      visit_children(root, inherit(root, {page_of(root, unit)}));
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("line {}: <{}>: {}", line_at(current_.offset_debug()), current_.name(), error.what()));
    }
    return finish();
  }

 private:
  int line_at(std::ptrdiff_t offset) const {
    return static_cast<int>(std::ranges::lower_bound(line_ends_, static_cast<size_t>(offset)) - line_ends_.begin()) + 1;
  }

  xml_node target_of(xml_node node) const {
    if (local_name(node) != "use") return {};
    const auto found = by_id_.find(node.attribute("href").as_string(node.attribute("xlink:href").value()));
    return found == by_id_.end() ? xml_node() : found->second;
  }

  /// About how many elements and segments a node draws. Refuses cycles and deep nesting before anything is drawn.
  double size_of(xml_node node, int depth, bool follow) {
    constexpr double kBytesPerSegment = 16;
    current_ = node;
    if (depth > io::kDeepestNesting)
      throw InputError(fmt::format("refers to itself or nests more than {} deep", io::kDeepestNesting));
    const std::string_view data = node.attribute("d").as_string(node.attribute("points").value());
    double size = 1 + count_of(data) / kBytesPerSegment;
    if (const xml_node target = follow ? target_of(node) : xml_node()) {
      if (!sizes_.contains({target, depth})) sizes_[{target, depth}] = size_of(target, depth + 1, true);
      size += sizes_[{target, depth}];
    }
    for (const xml_node child : node.children()) size += size_of(child, depth + 1, follow);
    return size;
  }

  Viewport page_of(xml_node root, Unit unit) {
    // A style such as "width: 100%" only fits the picture into a web page.
    const auto text_of = [&](const char* name) {
      const std::string style = sheet_.property(root, name);
      const bool is_absolute = SvgScanner(style).at_number() && style.find_first_of("%v") == std::string::npos;
      return is_absolute ? style : std::string(root.attribute(name).value());
    };
    const auto stated = [&](const char* name) { return parse_length(text_of(name), 0).value_or(0); };
    Vec2 size{stated("width"), stated("height")};
    const Vec2 view = view_size_of(root).value_or(Vec2{});
    if (size.x <= 0) size.x = size.y > 0 && view.y > 0 ? size.y * view.x / view.y : view.x;
    if (size.y <= 0) size.y = view.x > 0 ? size.x * view.y / view.x : 0;
    const std::string units = text_of("width") + text_of("height");
    const bool has_unit = units.find_first_not_of("0123456789.+-eE% ") != std::string::npos;
    double scale = has_unit || unit == Unit::millimetre ? kMillimetresPerPixel : millimetres_in(unit);
    if (is_from_illustrator_ && scale == kMillimetresPerPixel &&
        units.find_first_not_of("0123456789.+-eE% px") == std::string::npos) {
      scale = 25.4 / 72;
      document_.notes.emplace_back("Illustrator wrote this file, so its pixels were taken as 1/72 inch");
    }
    const Viewport page = viewport_of(root, size);
    return {Affine::scaling(scale, -scale) * Affine::moving({0, -size.y}) * page.map, page.size};
  }

  /// The corner and the size of what an element draws, in its own coordinates.
  std::array<Vec2, 2> box_of(xml_node node, const Vec2& viewport) const {
    std::vector<Vec2> points;
    add_outline(node, {}, viewport, points);
    if (points.empty()) return {};
    const auto [left, right] = std::ranges::minmax(points, {}, &Vec2::x);
    const auto [top, bottom] = std::ranges::minmax(points, {}, &Vec2::y);
    return {{{left.x, top.y}, {right.x - left.x, bottom.y - top.y}}};
  }

  void add_outline(xml_node node, const Affine& map, const Vec2& viewport, std::vector<Vec2>& points) const {
    constexpr int kSteps = 64;
    for (const std::vector<Piece>& pieces : outlines_of({sheet_, node}, viewport))
      for (const Piece& piece : pieces)
        for (int i = 0; i <= kSteps; i += piece.is_straight() ? kSteps : 1)
          points.push_back(map(piece.at(1.0 * i / kSteps)));
    for (const xml_node child : node.children())
      if (is_drawable(child))
        add_outline(child, map * parse_transform(sheet_.property(child, "transform"), viewport), viewport, points);
  }

  Affine transform_of(xml_node node, const Vec2& viewport) const {
    const Styled styled{sheet_, node};
    const std::string transform = styled["transform"];
    if (transform.empty()) return {};
    const bool has_own_box = styled["transform-box"].ends_with("-box") && styled["transform-box"] != "view-box";
    const auto [corner, size] = has_own_box ? box_of(node, viewport) : std::array{Vec2{}, viewport};
    const Vec2 origin =
        corner + (styled["transform-origin"].empty() ? Vec2{} : parse_origin(styled["transform-origin"], size));
    return Affine::moving(origin) * parse_transform(transform, size) * Affine::moving(-1 * origin);
  }

  Context inherit(xml_node node, Context context) const {
    for (auto& [name, value] : context.properties) {
      if (std::string own = sheet_.property(node, name.c_str()); !own.empty()) value = std::move(own);
    }
    context.viewport.map = context.viewport.map * transform_of(node, context.viewport.size);
    if (local_name(node) == "g") context.layer = layer_of(node, context.layer);
    return context;
  }

  void visit_children(xml_node node, const Context& context) {
    for (const xml_node child : node.children()) visit(child, context, {});
  }

  /// `use` is the element that refers to this one, if any.
  void visit(xml_node node, const Context& outer, xml_node use) {
    if (node.type() != pugi::node_element || sheet_.property(node, "display") == "none" || !passes_tests(node)) return;
    current_ = node;
    Context context = inherit(node, outer);
    Affine& map = context.viewport.map;
    if (cross(map.x, map.y) == 0) return;
    const std::string_view name = local_name(node);
    if (name == "svg" || name == "use")
      map = map * Affine::moving(lengths_of({sheet_, node}, "x", "y", context.viewport.size));
    if (name == "svg" || (name == "symbol" && use)) {
      visit_children(node, entered(node, use.attribute("width") ? use : node, context));
    } else if (name == "g" || name == "a") {
      visit_children(node, context);
    } else if (name == "switch") {
      visit(node.find_child(is_drawable), context, {});
    } else if (name == "use") {
      visit(target_of(node), context, node);
    } else if (context.properties.at("visibility") == "visible") {
      draw(node, context);
    }
  }

  Context entered(xml_node node, xml_node sized, Context context) const {
    const Vec2 whole = context.viewport.size;
    const Vec2 size = lengths_of({sheet_, sized}, "width", "height", whole);
    const Viewport inner = viewport_of(node, {size.x > 0 ? size.x : whole.x, size.y > 0 ? size.y : whole.y});
    context.viewport = {context.viewport.map * inner.map, inner.size};
    return context;
  }

  /// Unless a rule that is not followed may paint it.
  bool is_unpainted(const Context& context) const {
    const auto is_clear = [&](const char* paint) {
      return context.properties.at(paint) == "none" || context.properties.at(paint) == "transparent";
    };
    return is_clear("fill") && is_clear("stroke") && !sheet_.has_other_rules();
  }

  void draw(xml_node node, const Context& context) {
    if (local_name(node) == "text") add_text(node, context, {});
    if (local_name(node) == "image") ++images_;
    std::vector<std::vector<Piece>> outlines = outlines_of({sheet_, node}, context.viewport.size);
    if (!outlines.empty() && is_unpainted(context)) {
      ++unpainted_;
      return;
    }
    for (std::vector<Piece>& pieces : outlines) {
      digits_.add(pieces, context.viewport.map);
      for (Piece& piece : pieces) piece = transformed(piece, context.viewport.map);
      const std::string name = fmt::format("{} at line {}", local_name(node), line_at(node.offset_debug()));
      document_.add_path(std::move(pieces), style_of(context), {name});
      layers_.insert(context.layer);
    }
  }

  /// Each span that has a place of its own becomes a TEXT.
  void add_text(xml_node node, const Context& context, Vec2 place) {
    for (const int axis : {0, 1}) {
      SvgScanner value(node.attribute(axis == 0 ? "x" : "y").value());
      if (value.at_number()) place[axis] = value.number();
    }
    std::string words;
    for (const xml_node child : node.children()) {
      if (child.attribute("x") || child.attribute("y")) {
        add_text(child, inherit(child, context), place);
      } else if (local_name(child) != "title" && local_name(child) != "desc") {
        words += child.text().get();
      }
    }
    if (!one_line(words).empty()) texts_.push_back(text_entity(one_line(words), place, context));
    layers_.insert(context.layer);
  }

  /// In a DXF's text "%%" starts a code, and "%%%" stands for one sign.
  static std::string without_control_codes(const std::string& words) {
    if (words.find("%%") == std::string::npos) return words;
    std::string plain;
    for (const char c : words) plain.append(c == '%' ? 3 : 1, c);
    return plain;
  }

  static Record text_entity(const std::string& words, const Vec2& place, const Context& context) {
    constexpr double kUsualSize = 16;
    const Affine& map = context.viewport.map;
    const std::string& font_size = context.properties.at("font-size");
    const double size = SvgScanner(font_size).at_number() ? *parse_length(font_size, kUsualSize) : kUsualSize;
    const std::string& anchor = context.properties.at("text-anchor");
    Record record{"TEXT", {{code::kSubclass, "AcDbEntity"}}};
    for (const auto& [code, value] : style_of(context).properties) record.add(code, value);
    record.add(code::kSubclass, "AcDbText");
    record.add(10, map(place), 0);
    record.add(40, kCapitalShare * size * norm(map.y));
    record.add(1, without_control_codes(words));
    record.add(50, std::atan2(map.x.y, map.x.x) / kDegree);
    record.add(72, anchor == "middle" ? "1" : (anchor == "end" ? "2" : "0"));
    record.add(11, map(place), 0);
    record.add(code::kSubclass, "AcDbText");
    return record;
  }

  Document finish() {
    document_.other_entities = count_of(texts_);
    document_.records = blank_dxf(layers_, std::move(texts_));
    const int first_entity = find_section(document_.records, "ENTITIES") + 1;
    for (Source& source : document_.sources) source.record = first_entity;
    document_.rounding = digits_.rounding();
    if (images_ > 0) document_.notes.push_back(fmt::format("images left out, as a DXF cannot hold them: {}", images_));
    if (unpainted_ > 0)
      document_.notes.push_back(fmt::format("shapes with neither fill nor stroke left out: {}", unpainted_));
    return std::move(document_);
  }

  pugi::xml_document xml_;
  std::vector<size_t> line_ends_;
  std::map<std::string, xml_node> by_id_;
  std::map<std::pair<xml_node, int>, double> sizes_;
  StyleSheet sheet_;
  xml_node current_;  ///< The one to blame for an error.
  Document document_;
  Digits digits_;
  std::set<std::string> layers_;
  std::vector<Record> texts_;
  int images_ = 0;
  int unpainted_ = 0;
  bool is_from_illustrator_;
};

}  // namespace

bool is_svg(std::string_view text) {
  if (!without_blanks(text).starts_with('<')) return false;
  for (size_t at = 0; (at = text.find('<', at)) != std::string_view::npos; ++at) {
    const std::string_view tag = text.substr(at + 1);
    if (!tag.starts_with('?') && !tag.starts_with('!')) return tag.starts_with("svg");
    if (tag.starts_with("!DOCTYPE svg")) return true;  // Its entities may hold other tags.
    if (tag.starts_with("!--")) at = std::min(text.find("-->", at), text.size());
  }
  return false;
}

Document read_svg(std::string_view text, Unit unit) { return SvgReader(with_entities_expanded(text)).read(unit); }

}  // namespace trueup::drawing
