#pragma once

#include <filesystem>
#include <map>

#include "geometry/plane_curve.hpp"
#include "io/drawing/dxf_records.hpp"
#include "trueup/mesh.hpp"

namespace trueup::drawing {

/// What a curve hands on to the entities that replace it.
struct Style {
  std::map<int, std::string> properties;              ///< Layer, colour, linetype and so on, by group code.
  std::vector<std::pair<int, std::string>> extended;  ///< Other programs' data.
  double elevation = 0;

  friend auto operator<=>(const Style&, const Style&) = default;
};

/// Where a path came from.
struct Source {
  std::string name;
  int record = 0;            ///< Its replacements are written before this one.
  int length = 0;            ///< The records that hold it; 0 if it must be written anew even if nothing changes.
  bool is_polyline = false;  ///< What is left of a polyline stays one.
};

/// A DXF file and the curves of its model space, in the file's unit. An SVG is read into a blank DXF.
struct Document {
  std::vector<Record> records;
  std::vector<Path> paths;
  std::vector<Source> sources;  ///< One for each path.
  std::vector<Style> styles;
  double millimetres = 1;  ///< In the file's unit.
  double rounding = 0;
  bool modern = true;  ///< Of release 13 or later, which has ellipses, splines and light polylines.
  int other_entities = 0;
  std::vector<std::string> notes;

  void add_path(std::vector<Piece> pieces, const Style& style, Source source);

  std::map<Style, int> style_indices;
};

/// Whether a file's first bytes are those of a DXF or an SVG.
bool starts_like_drawing(std::string bytes);

/// Reads DXF or SVG, told apart by content. `unit` applies if the file states none. Throws InputError.
Document read_document(const std::filesystem::path& path, Unit unit);

}  // namespace trueup::drawing
