#include "io/slicer_settings.hpp"

#include "io/text.hpp"
#include "io/xml.hpp"

namespace trueup::io {
namespace {

using pugi::xml_node;

std::string setting(xml_node node, std::string_view key) {
  return std::string(
      attribute(node.find_child([&](xml_node entry) { return attribute(entry, "key") == key; }), "value"));
}

}  // namespace

VolumeRole role_called(std::string_view name) {
  if (name.empty() || name == "ModelPart" || name == "normal_part") return VolumeRole::adds;
  return name == "NegativeVolume" || name == "negative_part" ? VolumeRole::cuts : VolumeRole::none;
}

std::map<std::string, SlicerObject> read_slicer_settings(std::string xml, const std::string& path) {
  const Xml settings(std::move(xml), path);
  std::map<std::string, SlicerObject> objects;
  for_each_child(settings.root("config"), "object", [&](xml_node node) {
    SlicerObject& object = objects[std::string(attribute(node, "id"))] = {setting(node, "name")};
    for_each_child(node, "volume", [&](xml_node volume) {
      const auto bound = [&](std::string_view name) { return parse_integer(attribute(volume, name)).value_or(-1); };
      // Older versions have only this flag.
      const VolumeRole role = setting(volume, "modifier") == "1" && setting(volume, "volume_type").empty()
                                  ? VolumeRole::none
                                  : role_called(setting(volume, "volume_type"));
      object.runs.push_back({role, setting(volume, "name"), bound("firstid"), bound("lastid")});
    });
    for_each_child(node, "part", [&](xml_node part) {
      object.components.push_back({.role = role_called(attribute(part, "subtype")),
                                   .name = setting(part, "name"),
                                   .id = std::string(attribute(part, "id"))});
    });
  });
  return objects;
}

}  // namespace trueup::io
