#pragma once

#include <gtest/gtest.h>

#include "geometry/primitive_ops.hpp"
#include "support/cad_files.hpp"
#include "support/known_answer.hpp"
#include "support/mesh_edits.hpp"
#include "support/modelling.hpp"
#include "support/scratch_folder.hpp"

namespace trueup::test {

inline gp_Ax2 downwards(double x, double y, double z) { return {gp_Pnt(x, y, z), -gp::DZ()}; }

/// In a pose that gives nothing away.
inline TopoDS_Shape askew(const TopoDS_Shape& shape) { return posed(shape, {1, 2, 3}, 0.7, {11, -7, 5}); }

inline Conversion convert_as_stl(const TopoDS_Shape& shape, const ConvertOptions& options = {}) {
  return convert(in_float32(tessellate(shape).mesh), options);
}

inline Conversion convert_as_step(const TopoDS_Shape& shape, const ConvertOptions& options = {}) {
  const ScratchFolder folder;
  write_step(shape, folder / "part.step");
  return convert(folder / "part.step", options);
}

/// Each once, rounded to a millionth, in rising order.
inline std::vector<double> distinct(std::vector<double> values) {
  for (double& value : values) value = std::round(value * 1e6) / 1e6;
  sort_unique(values);
  return values;
}

/// In degrees, from 0 to 90.
inline std::vector<double> angles_between_planes(const Conversion& result) {
  std::vector<double> angles;
  for (const Plane& a : surfaces_of<Plane>(result))
    for (const Plane& b : surfaces_of<Plane>(result))
      angles.push_back(std::abs(std::remainder(angle_between(a.axis, b.axis), kPi)) / kDegree);
  return distinct(angles);
}

inline std::vector<double> cylinder_radii(const Conversion& result) {
  std::vector<double> radii;
  for (const Cylinder& cylinder : surfaces_of<Cylinder>(result)) radii.push_back(cylinder.radius);
  sort_unique(radii);
  return radii;
}

}  // namespace trueup::test
