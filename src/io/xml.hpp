#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace trueup::io {

/// A writer may choose any prefix for a namespace.
inline std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

template <class Visit>
void for_each_child(pugi::xml_node parent, std::string_view name, const Visit& visit) {
  for (const pugi::xml_node node : parent.children())
    if (local_name(node.name()) == name) visit(node);
}

pugi::xml_node child(pugi::xml_node parent, std::string_view name);

/// Both without the blanks around them; empty if they are missing.
std::string_view attribute(pugi::xml_node node, std::string_view name);
std::string_view content(pugi::xml_node node);

/// A parsed document, which names the line of a fault. Throws InputError.
class Xml {
 public:
  /// `part` is its name in an archive, if it has one.
  explicit Xml(std::string bytes, std::string part = {});

  /// Fails if there is no such element at the top.
  pugi::xml_node root(std::string_view name) const;

  /// Finite, and no greater than a coordinate may be.
  double number(pugi::xml_node node, std::string_view name, std::string_view word) const;
  int vertex_index(pugi::xml_node node, std::string_view word, size_t vertices) const;
  /// In millimetres, by the names that 3MF and AMF have.
  double unit_of(pugi::xml_node node) const;

  [[noreturn]] void fail(pugi::xml_node node, std::string_view cause, std::string_view cure = "export it again") const;

 private:
  [[noreturn]] void fail_at(size_t offset, std::string_view cause, std::string_view cure) const;

  std::string text_;
  std::string part_;
  std::vector<size_t> line_ends_;
  pugi::xml_document document_;
};

}  // namespace trueup::io
