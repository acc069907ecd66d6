#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "trueup/convert.hpp"

namespace trueup {

/// The segments of a drawing's curves. A polyline counts by its sides, and a spline by its spans.
struct CurveCounts {
  int lines = 0;
  int arcs = 0;
  int circles = 0;
  int ellipses = 0;  ///< Whole or in part.
  int spline_spans = 0;

  friend bool operator==(const CurveCounts&, const CurveCounts&) = default;
};

/// Lengths are in millimetres, whatever the drawing's unit.
struct DrawingSummary {
  CurveCounts input;
  CurveCounts output;
  int other_entities = 0;  ///< Passed through.
  int closed_contours = 0;
  int shared_curves = 0;  ///< Lines, circles and ellipses on which several separate pieces lie.
  Deviation deviation;    ///< From the vertices and curves that were replaced to the result.
  double tolerance = 0;   ///< The most that any of them was allowed to deviate.
  double sag = 0;         ///< The most by which an arc bows out from the chords that it replaced.
  std::vector<StageTime> seconds;
};

struct DrawingConversion {
  DrawingSummary summary;
  std::vector<std::string> notes;  ///< What is amiss, for people.
  std::string dxf;                 ///< The DXF file's text.
};

/// Whether a regular file holds a DXF or an SVG, by its content. False if it cannot be read.
bool is_drawing(const std::filesystem::path& path);

/// Turns the splines, Béziers and dense polylines of a DXF or SVG into lines, arcs, circles and ellipses, and passes
/// the rest through. Throws InputError, and std::invalid_argument if an option is out of range.
DrawingConversion convert_drawing(const std::filesystem::path& input, const ConvertOptions& options = {});

/// The report for programs.
std::string to_json(const DrawingConversion& conversion);

/// A few lines for people.
std::string to_text(const DrawingConversion& conversion);

}  // namespace trueup
