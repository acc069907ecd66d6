#include "intent/features/bevels.hpp"

namespace trueup::intent {
namespace {

using solve::ElementType;
using solve::Quantity;

/// What a bevel takes off the plane `from`.
solve::Sum width_of_bevel(const solve::Model& model, int bevel, int from, int to) {
  const Vec3& axis = model[bevel].axis;
  const auto over = [&](int plane) { return measure(Quantity::along, bevel, plane, plane); };
  const double level = dot(axis, model[from].axis);
  solve::Sum width;
  if (model[bevel].is(ElementType::plane)) {
    // The bevel's normal is a blend of the other two, and its distance from their edge the same blend of offsets.
    width.terms = {level / dot(axis, model[to].axis) * over(from), over(to)};
  } else {
    width.terms = {std::copysign(1, level) * std::tan(model[bevel].half_angle) * over(from),
                   measure(Quantity::radius, to), -1 * measure(Quantity::radius, bevel)};
  }
  return solve::Sum{}.add(width, std::copysign(1, value_of(model, width)));
}

}  // namespace

void measure_chamfer(const solve::Model& model, DesignFeature& chamfer) {
  Size& width = chamfer.sizes.at("width").size;
  const solve::Element& bevel = model[width.faces[0]];
  const double lean = bevel.is(ElementType::plane) ? angle_between(bevel.axis, model[width.faces[1]].axis)
                                                   : kPi / 2 - std::abs(bevel.half_angle);
  width.sum = width_of_bevel(model, width.faces[0], width.faces[1], width.faces[2]);
  chamfer.sizes.at("angle").size.sum = {.constant = model.arc(lean)};
}

std::vector<Size> bevels_of(const Design& design, const DesignFeature& feature) {
  if (feature.type == FeatureType::chamfer) return {feature.sizes.at("width").size};
  std::vector<Size> widths;
  for (const int face : is_hole(feature.type) ? feature.faces : std::vector<int>{}) {
    const std::vector<int>& beside = design.faces[face].neighbours;
    const auto find = [&](ElementType type) {
      return std::ranges::find_if(beside, [&](int other) {
        return design.model[other].is(type) && norm(cross(design.model[other].axis, design.model[face].axis)) < kDegree;
      });
    };
    const auto plane = find(ElementType::plane);
    const auto wall = find(ElementType::cylinder);
    if (design.model[face].is(ElementType::cone) && plane != beside.end() && wall != beside.end())
      widths.push_back({width_of_bevel(design.model, face, *plane, *wall), {face, *plane, *wall}});
  }
  return widths;
}

}  // namespace trueup::intent
