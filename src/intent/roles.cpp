#include "intent/roles.hpp"

#include "geometry/box_tree.hpp"
#include "intent/natural_frame.hpp"

namespace trueup::intent {
namespace {

/// By axis, and then against it or along it.
constexpr std::array<std::array<std::string_view, 2>, 3> kWords{
    {{"left", "right"}, {"front", "back"}, {"bottom", "top"}}};
constexpr double kSquare = 1e-4;
/// Of the largest plane that looks the same way: a smaller one is no main face.
constexpr double kLeastShare = 0.1;
constexpr size_t kMostEachWay = 5;

struct Flat {
  int face = 0;
  double area = 0;
  double level = 0;  ///< Along its own normal.
  Box box;
  bool is_sunken = false;
};

Frame frame_of(const Part& part) {
  const Frame natural = natural_frame(part);
  const auto is_axis = [](const Vec3& v) {
    return std::max({std::abs(v.x), std::abs(v.y), std::abs(v.z)}) > 1 - kSquare;
  };
  return is_axis(natural.x) && is_axis(natural.z) ? Frame{{}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}} : natural;
}

/// The largest first, but an outer one before one that is not much larger.
std::vector<Flat> flats_facing(const Design& design, std::span<const std::string> face_names, const Frame& frame,
                               const Vec3& normal) {
  std::vector<Flat> flats;
  for (int f = 0; f < design.face_count() && flats.size() < kMostEachWay; ++f) {
    const solve::Element& surface = design.model[f];
    const DesignFace& face = design.faces[f];
    if (face_names[f].empty() || !surface.is(solve::ElementType::plane) || norm(surface.axis - normal) > kSquare ||
        (!flats.empty() && face.area < kLeastShare * flats[0].area))
      continue;
    Flat& flat = flats.emplace_back(Flat{f, face.area, dot(surface.origin, normal), {}, true});
    for (const Vec3& point : face.points) flat.box.add(frame.local(point));
    for (const int other : face.neighbours)
      if (design.model[other].is(solve::ElementType::plane))
        flat.is_sunken &= dot(mean_of(design.faces[other].points), normal) > flat.level;
  }
  const auto rank = [&](const Flat& flat) {
    return std::tuple(!flat.is_sunken, 2 * flat.area > flats[0].area,
                      2 * flat.area > flats[0].area ? flat.level : flat.area);
  };
  if (const auto main = std::ranges::max_element(flats, {}, rank); main != flats.end())
    std::rotate(flats.begin(), main, main + 1);
  return flats;
}

/// The nearest of the opposite planes that lies behind much of one; null if none does.
const Flat* backing_of(const Flat& flat, std::span<const Flat> opposite, int axis) {
  const Flat* nearest = nullptr;
  for (const Flat& other : opposite) {
    bool overlaps = flat.level + other.level > 0;
    for (const int d : {(axis + 1) % 3, (axis + 2) % 3})
      overlaps &= 2 * (std::min(flat.box.high[d], other.box.high[d]) - std::max(flat.box.low[d], other.box.low[d])) >
                  std::min(flat.box.high[d] - flat.box.low[d], other.box.high[d] - other.box.low[d]);
    if (overlaps && (nearest == nullptr || other.level < nearest->level)) nearest = &other;
  }
  return nearest;
}

}  // namespace

Roles find_roles(const Design& design, std::span<const std::string> face_names) {
  const Frame frame = frame_of(design.part);
  Roles roles{std::vector<std::string>(design.faces.size())};
  for (int axis = 0; axis < 3; ++axis) {
    const Vec3 way = std::array{frame.x, frame.y, frame.z}[axis];
    const std::array sides{flats_facing(design, face_names, frame, -way), flats_facing(design, face_names, frame, way)};
    for (const int side : {0, 1}) {
      int count = 0;
      bool has_inside = false;
      for (const Flat& flat : sides[side]) {
        const Flat* backing = backing_of(flat, sides[1 - side], axis);
        if (backing != nullptr) roles.walls.emplace_back(std::minmax(flat.face, backing->face));
        const bool is_inside =
            count > 0 && !has_inside && backing == sides[1 - side].data() && backing != nullptr &&
            (flat.is_sunken || flat.level + backing->level < (sides[side][0].level + backing->level) / 2);
        has_inside |= is_inside;
        count += is_inside ? 0 : 1;
        roles.names[flat.face] = is_inside ? std::string(kWords[axis][1 - side]) + "_inside"
                                           : std::string(kWords[axis][side]) + (count > 1 ? std::to_string(count) : "");
      }
    }
  }
  sort_unique(roles.walls);
  std::ranges::stable_sort(roles.walls, {}, &std::pair<int, int>::second);
  return roles;
}

bool is_role(std::string_view name) { return name.size() > 1 && name[1] >= 'a' && name[1] <= 'z'; }

}  // namespace trueup::intent
