#include "report/page.hpp"

#include "report/hole_table.hpp"
#include "report/json_parts.hpp"
#include "scene/deviation_map.hpp"
#include "trueup/report.hpp"

namespace trueup::report {
namespace {

/// About as many as a screen can tell apart, and few enough to turn smoothly with any graphics.
constexpr size_t kMostPoints = 160'000;
constexpr size_t kFewestPointsPerBody = 2'000;
constexpr std::string_view kDataMark = "{{data}}";

/// Base64 of the items' bytes.
template <class Item>
std::string packed(const std::vector<Item>& items) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const auto bytes = std::as_bytes(std::span(items));
  std::string text;
  for (size_t i = 0; i < bytes.size(); i += 3) {
    unsigned group = 0;
    for (size_t k = i; k < i + 3; ++k)
      group = group << 8 | (k < bytes.size() ? std::to_integer<unsigned>(bytes[k]) : 0);
    for (size_t k = 0; k < 4; ++k) text += i + k <= bytes.size() ? kDigits[group >> (18 - 6 * k) & 63] : '=';
  }
  return text;
}

/// From `origin`, since single precision would garble a part that lies far out.
std::string packed_points(const std::vector<Vec3>& points, const Vec3& origin) {
  std::vector<float> coordinates;
  coordinates.reserve(3 * points.size());
  for (const Vec3& point : points)
    for (int axis = 0; axis < 3; ++axis) coordinates.push_back(static_cast<float>(point[axis] - origin[axis]));
  return packed(coordinates);
}

Json describe_body(const SceneBody& body, const DrawnFaces& drawn, size_t most_points) {
  const DeviationMap input = thinned(body.input, most_points);
  const Vec3 origin = drawn.points.empty() ? input.points.at(0) : drawn.points[0];
  std::vector<int> ids;
  ids.reserve(drawn.face_of.size());
  for (const int face : drawn.face_of) ids.push_back(body.face_ids.at(face));
  Json placements = Json::array();
  for (const Frame& frame : body.placements)
    placements.push_back({describe(frame.x), describe(frame.y), describe(frame.z), describe(frame.global(origin))});
  return {{"placements", std::move(placements)},
          {"solid",
           {{"points", packed_points(drawn.points, origin)},
            {"faces", packed(ids)},
            {"triangles", packed(drawn.triangles)},
            {"edges", packed(drawn.edges)}}},
          {"input",
           {{"points", packed_points(input.points, origin)},
            {"distances", packed(input.distances)},
            {"triangles", packed(input.triangles)},
            {"thinned", input.points.size() < body.input.points.size()}}}};
}

Json describe_bodies(const Scene& scene, std::span<const DrawnFaces> drawn) {
  size_t points = 1;
  for (const SceneBody& body : scene.bodies) points += body.input.points.size() * body.placements.size();
  Json bodies = Json::array();
  for (size_t b = 0; b < drawn.size(); ++b) {
    const size_t share = kMostPoints * scene.bodies[b].input.points.size() / points + 1;
    bodies.push_back(describe_body(scene.bodies[b], drawn[b], std::max(share, kFewestPointsPerBody)));
  }
  return bodies;
}

Json describe_callouts(const Recognition& found) {
  Json holes = Json::array();
  for (const HoleRow& row : hole_rows(found)) {
    Json ids = Json::array();
    for (const FeatureReport* hole : row.holes) ids.push_back(hole->id);
    holes.push_back({{"text", row.callout}, {"screw", row.holes[0]->screw}, {"features", std::move(ids)}});
  }
  Json patterns = Json::array();
  for (const PatternReport& pattern : found.patterns) patterns.push_back(callout(pattern));
  return {{"holes", std::move(holes)}, {"patterns", std::move(patterns)}};
}

}  // namespace

std::string write_view(const Conversion& conversion, const Scene& scene, std::span<const DrawnFaces> drawn) {
  const Json data = {{"title", scene.title},
                     {"report", Json::parse(to_json(conversion))},
                     {"callouts", describe_callouts(conversion.recognition)},
                     {"bodies", describe_bodies(scene, drawn)}};
  return data.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string write_page(std::string_view view) {
  const size_t mark = kPageTemplate.find(kDataMark);
  std::string page(kPageTemplate.substr(0, mark));
  // With no "<" in the data, no name can end the script element.
  for (const char c : view) page += c == '<' ? std::string_view("\\u003c") : std::string_view(&c, 1);
  return page.append(kPageTemplate.substr(mark + kDataMark.size()));
}

}  // namespace trueup::report
