#include "io/drawing/dxf_read.hpp"

#include <fmt/core.h>

#include <array>

#include "io/drawing/digits.hpp"
#include "io/drawing/dxf_blocks.hpp"

namespace trueup::drawing {
namespace {

/// By the value of $INSUNITS, of which 0 states none.
constexpr std::array kMillimetresByCode{0.0,
                                        25.4,
                                        304.8,
                                        1609344.0,
                                        1.0,
                                        10.0,
                                        1e3,
                                        1e6,
                                        25.4e-6,
                                        25.4e-3,
                                        914.4,
                                        1e-7,
                                        1e-6,
                                        1e-3,
                                        100.0,
                                        1e4,
                                        1e5,
                                        1e12,
                                        1.495978707e14,
                                        9.4607304725808e18,
                                        3.0856775814914e19,
                                        1.2e6 / 3937,
                                        1e5 / 3937,
                                        3.6e6 / 3937,
                                        6.336e9 / 3937};

/// In the order of Unit.
constexpr std::array kCodeOfUnit{4, 5, 6, 1};

/// Linetype, layer, linetype scale, visibility, colour, lineweight, true colour, colour name and transparency.
constexpr std::array kStyleCodes{6, 8, 48, 60, 62, 370, 420, 430, 440};

/// The values by which an entity asks for its insert's or its layer's property.
struct Inherited {
  int code;
  std::string_view by_block;
  std::string_view by_layer;
};
constexpr std::array<Inherited, 3> kInherited{
    {{code::kColour, "0", "256"}, {code::kLinetype, "BYBLOCK", "BYLAYER"}, {code::kLineweight, "-2", "-1"}}};

Style style_of(const Record& record) {
  Style style{{{code::kLayer, "0"}}};
  for (const Tag& tag : record.tags) {
    const bool is_name = tag.code == code::kLayer || tag.code == code::kLinetype || tag.code == 430;
    if (std::ranges::count(kStyleCodes, tag.code) > 0) style.properties[tag.code] = is_name ? tag.value : tag.name();
    if (tag.code >= code::kFirstExtended) style.extended.emplace_back(tag.code, tag.value);
  }
  for (const Inherited& property : kInherited) {
    if (record.name(property.code) == property.by_layer) style.properties.erase(property.code);
  }
  return style;
}

/// The insert through which a block's members are drawn.
struct Context {
  Level level;
  double z_scale = 1;
  Style style;
  int record = 0;  ///< Of the outermost insert.
  std::string name;
};

class DxfReader {
 public:
  explicit DxfReader(Document& document) : document_(document), blocks_(read_blocks(document.records)) {
    for (const Record& record : document.records) {
      if (record.type == "LAYER") layers_[record.name(code::kName)] = &record;
    }
  }

  void read() {
    for (const Member& member : blocks_[0].members) {
      const Record& record = document_.records[member.record];
      const std::string name = fmt::format("{} at line {}", record.type, record.line);
      if (member.curve) add_curve(member, {.record = member.record, .name = name}, style_of(record), true);
      if (member.block >= 0) expand(member, {.record = member.record, .name = name}, style_of(record));
      if (!member.curve && !record.dropped) ++document_.other_entities;
    }
    document_.rounding = digits_.rounding();
  }

 private:
  void drop(const Member& member) {
    for (Record& record : std::span(document_.records).subspan(member.record, member.length)) record.dropped = true;
  }

  void add_curve(const Member& member, const Context& context, Style style, bool in_model_space) {
    const Affine placement = context.level.placement * member.curve->level.placement;
    digits_.add(member.curve->pieces, placement);
    std::vector<Piece> pieces;
    for (const Piece& piece : member.curve->pieces) pieces.push_back(transformed(piece, placement));
    style.elevation = context.level.elevation + context.z_scale * member.curve->level.elevation;
    const std::string& type = document_.records[member.record].type;
    const bool straight_spline = type == "SPLINE" && pieces[0].is_straight();
    if (in_model_space && straight_spline) drop(member);
    const int length = in_model_space && !straight_spline ? member.length : 0;
    document_.add_path(std::move(pieces), style,
                       {context.name, context.record, length, straight_spline || type.ends_with("POLYLINE")});
  }

  void expand(const Member& member, const Context& outer, const Style& style) {
    const Record& insert = document_.records[member.record];
    const Block& block = blocks_[member.block];
    if (block.only_curves && (member.record == outer.record)) drop(member);
    const double z_scale = outer.z_scale * insert.number(43, 1) * level_of(insert, 0)->placement.x.x;
    for (const Level& cell : placements_of(insert, block)) {
      const Level level{outer.level.placement * cell.placement, outer.level.elevation + outer.z_scale * cell.elevation};
      const Context context{level, z_scale, style, outer.record, outer.name};
      for (const Member& inner : block.members) draw(inner, block, context);
    }
  }

  /// A block that holds more than curves is still inserted, so what is resolved is taken out of it.
  void draw(const Member& member, const Block& block, const Context& context) {
    if (!member.curve && member.block < 0) return;
    const Style style = inherit(style_of(document_.records[member.record]), context.style);
    if (!block.only_curves && (member.curve || blocks_[member.block].only_curves)) drop(member);
    if (member.curve) {
      add_curve(member, context, style, false);
    } else {
      expand(member, context, style);
    }
  }

  Style inherit(Style style, const Style& insert) const {
    const std::string& layer = insert.properties.at(code::kLayer);
    if (style.properties[code::kLayer] == "0") style.properties[code::kLayer] = layer;
    const auto entry = layers_.find(Tag{0, layer}.name());
    const Record* other_layer =
        style.properties[code::kLayer] != layer && entry != layers_.end() ? entry->second : nullptr;
    for (const Inherited& property : kInherited) {
      const auto own = style.properties.find(property.code);
      if (own == style.properties.end() || Tag{0, own->second}.name() != property.by_block) continue;
      style.properties.erase(own);
      copy_property(property.code, insert, other_layer, style);
      if (property.code == code::kColour) copy_property(code::kTrueColour, insert, nullptr, style);
    }
    return style;
  }

  /// Where the insert leaves a property to its layer and the entity is on another, it must be spelled out.
  static void copy_property(int code, const Style& insert, const Record* layer, Style& style) {
    if (insert.properties.contains(code)) {
      style.properties[code] = insert.properties.at(code);
    } else if (layer && layer->find(code)) {
      // A layer that is switched off has its colour negated.
      style.properties[code] =
          code == code::kColour ? std::to_string(std::abs(layer->integer(code))) : layer->name(code);
    }
  }

  Document& document_;
  std::vector<Block> blocks_;
  std::map<std::string, const Record*> layers_;
  Digits digits_;
};

void settle_unit(Document& document, Unit unit) {
  const Tag* tag = find_variable(document.records, "$INSUNITS");
  const double stated = tag ? tag->number() : 0;
  if (stated >= 1 && stated < count_of(kMillimetresByCode)) {
    document.millimetres = kMillimetresByCode.at(static_cast<size_t>(stated));
    return;
  }
  document.millimetres = millimetres_in(unit);
  if (unit == Unit::millimetre) {
    document.notes.emplace_back("the file states no unit and is taken to be in millimetres; --units names another");
  } else {
    set_variable(document.records, "$INSUNITS", {70, std::to_string(kCodeOfUnit.at(static_cast<size_t>(unit)))});
  }
}

bool is_modern(std::span<const Record> records) {
  if (const Tag* version = find_variable(records, "$ACADVER")) return version->name() >= "AC1012";
  return std::ranges::any_of(records, [](const Record& record) { return record.find(code::kSubclass) != nullptr; });
}

}  // namespace

double millimetres_in(Unit unit) { return kMillimetresByCode.at(kCodeOfUnit.at(static_cast<size_t>(unit))); }

Document read_dxf(std::string_view text, Unit unit) {
  Document document{parse_records(text)};
  settle_unit(document, unit);
  document.modern = is_modern(document.records);
  DxfReader(document).read();
  return document;
}

}  // namespace trueup::drawing
