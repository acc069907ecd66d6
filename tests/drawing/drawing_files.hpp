#pragma once

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "geometry/plane_curve.hpp"
#include "io/drawing/dxf_records.hpp"
#include "support/scratch_folder.hpp"
#include "trueup/drawing.hpp"
#include "trueup/error.hpp"

namespace trueup::test {

using drawing::Record;

/// DXF is written here with blanks for line ends.
inline std::string dxf(const std::string& entities, const std::string& blocks = "",
                       const std::string& header = "9 $ACADVER 1 AC1015 9 $INSUNITS 70 4 ") {
  std::string text = "0 SECTION 2 HEADER " + header + "0 ENDSEC 0 SECTION 2 BLOCKS " + blocks +
                     "0 ENDSEC 0 SECTION 2 ENTITIES " + entities + "0 ENDSEC 0 EOF ";
  std::ranges::replace(text, ' ', '\n');
  return text;
}

inline std::string block(const std::string& name, const std::string& entities) {
  return "0 BLOCK 2 " + name + " 10 0 20 0 " + entities + "0 ENDBLK ";
}

/// One user unit is a millimetre, and the page is 100 high.
inline std::string svg(const std::string& content) {
  return "<svg width='100mm' height='100mm' viewBox='0 0 100 100'>\n" + content + "</svg>";
}

/// `steps` + 1 points, with the angles in degrees.
inline std::vector<Vec2> arc_points(const Vec2& centre, const Vec2& radii, double from, double to, int steps) {
  std::vector<Vec2> points;
  for (int i = 0; i <= steps; ++i) {
    const Vec2 unit = heading((from + (to - from) * i / steps) * kDegree);
    points.push_back(centre + Vec2{radii.x * unit.x, radii.y * unit.y});
  }
  return points;
}

inline std::string polyline(const std::vector<Vec2>& points, bool closed, int decimals = 12,
                            const std::string& style = "8 0 ") {
  std::string text = fmt::format("0 LWPOLYLINE {}90 {} 70 {:d} ", style, points.size(), closed);
  for (const Vec2& p : points) text += fmt::format("10 {0:.{2}f} 20 {1:.{2}f} ", p.x, p.y, decimals);
  return text;
}

inline std::string polygon(int sides, const Vec2& radii = {10, 10}) {
  return polyline(arc_points({}, radii, 0, 360, sides), true);
}

inline void expect_point(const Record& record, int code, const Vec2& expected, double within = 1e-9) {
  EXPECT_NEAR(record.number(code), expected.x, within);
  EXPECT_NEAR(record.number(code + 10), expected.y, within);
}

class Drawing : public testing::Test {
 protected:
  /// Returns the counts of the result.
  CurveCounts convert(const std::string& text, const ConvertOptions& options = {}) {
    folder.write("drawing", text);
    result = convert_drawing(folder / "drawing", options);
    EXPECT_LE(result.summary.deviation.max, result.summary.tolerance);
    return result.summary.output;
  }

  /// The result's records of one type in model space.
  std::vector<Record> written(std::string_view type) const {
    std::vector<Record> records = drawing::parse_records(result.dxf);
    records.erase(records.begin(), records.begin() + drawing::find_section(records, "ENTITIES"));
    std::erase_if(records, [&](const Record& record) { return record.type != type; });
    return records;
  }

  void expect_refusal(const std::string& text, std::string_view words) {
    try {
      convert(text);
      ADD_FAILURE() << "no error for " << words;
    } catch (const InputError& error) {
      EXPECT_NE(std::string_view(error.what()).find(words), std::string_view::npos) << error.what();
      EXPECT_NE(std::string_view(error.what()).find("drawing: line "), std::string_view::npos) << error.what();
    }
  }

  ScratchFolder folder;
  DrawingConversion result;
};

}  // namespace trueup::test
