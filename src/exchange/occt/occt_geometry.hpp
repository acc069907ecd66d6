#pragma once

#include <gp_Ax3.hxx>

#include "geometry/vector_tools.hpp"

namespace trueup {

inline gp_Pnt point_of(const Vec3& v) { return {v.x, v.y, v.z}; }
inline gp_Dir direction_of(const Vec3& v) { return {v.x, v.y, v.z}; }
inline gp_Ax3 axes_of(const Frame& frame) {
  return {point_of(frame.origin), direction_of(frame.z), direction_of(frame.x)};
}

}  // namespace trueup
