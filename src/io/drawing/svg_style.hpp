#pragma once

#include <map>
#include <optional>
#include <pugixml.hpp>
#include <string>
#include <string_view>

namespace trueup::drawing {

/// The rules of an SVG's style elements whose selector is one type, class or id.
class StyleSheet {
 public:
  void add(std::string css);

  /// From the style attribute, a rule or the attribute of that name, in this order. Empty if it is inherited.
  std::string property(pugi::xml_node node, const char* name) const;

  /// Whether it has rules that `property` does not follow.
  bool has_other_rules() const { return has_other_rules_; }

 private:
  std::map<std::string, std::string, std::less<>> rules_;
  bool has_other_rules_ = false;
};

/// An element, whose sizes may be attributes or styles.
struct Styled {
  const StyleSheet& sheet;
  pugi::xml_node node;

  std::string operator[](const char* name) const { return sheet.property(node, name); }
};

/// An element's name without its prefix.
std::string_view local_name(pugi::xml_node node);

/// As 0xRRGGBB. Nothing for `none`, a gradient or a name that is not known.
std::optional<int> parse_colour(std::string_view text);

/// The nearest of DXF's first colour numbers, for programs that know no true colour.
int colour_number(int rgb);

}  // namespace trueup::drawing
