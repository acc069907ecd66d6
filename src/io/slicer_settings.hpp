#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace trueup::io {

enum class VolumeRole : std::uint8_t { adds, cuts, none };

/// By PrusaSlicer's name for it or Bambu Studio's. Modifiers and what steers the supports have none.
VolumeRole role_called(std::string_view name);

/// What a slicer says of an object in its own part of a 3MF file.
struct SlicerObject {
  /// PrusaSlicer has runs of the object's triangles, and Bambu Studio and Orca its components.
  struct Volume {
    VolumeRole role = VolumeRole::adds;
    std::string name;
    std::int64_t first = 0;
    std::int64_t last = 0;
    std::string id;
  };

  std::string name;
  std::vector<Volume> runs;
  std::vector<Volume> components;
};

/// By the objects' ids. Throws InputError.
std::map<std::string, SlicerObject> read_slicer_settings(std::string xml, const std::string& path);

}  // namespace trueup::io
