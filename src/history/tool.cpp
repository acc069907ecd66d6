#include "history/tool.hpp"

namespace trueup::history {
namespace {

template <class Map>
Box mapped(const Box& box, const Map& map) {
  Box result;
  for (const double x : {box.low.x, box.high.x})
    for (const double y : {box.low.y, box.high.y})
      for (const double z : {box.low.z, box.high.z}) result.add(map(Vec3{x, y, z}));
  return result;
}

/// The box about one that is given in a frame.
Box global_box(const Box& local, const Frame& frame) {
  return mapped(local, [&](const Vec3& corner) { return frame.global(corner); });
}

}  // namespace

Box local_box(const Box& global, const Frame& frame) {
  return mapped(global, [&](const Vec3& corner) { return frame.local(corner); });
}

void Tool::enclose() {
  Rectangle bounds = bounds_of(profile_at(low));
  bounds.add(bounds_of(profile_at(high)));
  const auto [least, most] = bounds;
  box = global_box(motion.revolves ? Box{{-most.x, -most.x, least.y}, {most.x, most.x, most.y}}
                                   : Box{{least.x, least.y, low}, {most.x, most.y, high}},
                   motion.frame);
}

bool Tool::holds(const Vec3& point, double margin) const {
  if (!box.grown(margin).contains(point)) return false;
  if (motion.revolves) return history::holds(profile, motion.section(point), margin);
  const Vec3 p = motion.frame.local(point);
  if (p.z < low - margin || p.z > high + margin) return false;
  return flare == 0 ? history::holds(profile, {p.x, p.y}, margin) : history::holds(profile_at(p.z), {p.x, p.y}, margin);
}

double Tool::volume() const {
  double area = 0;
  for (const Contour& contour : profile) area += area_of(contour);
  const Rectangle bounds = bounds_of(profile);
  return area * (motion.revolves ? kPi * (bounds.low.x + bounds.high.x) : high - low);
}

}  // namespace trueup::history
