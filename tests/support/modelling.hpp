#pragma once

#include <TopoDS_Shape.hxx>
#include <gp_Ax2.hxx>
#include <initializer_list>

#include "support/parts.hpp"

namespace trueup::test {

TopoDS_Shape box(const gp_Pnt& low, const gp_Pnt& high);
TopoDS_Shape cylinder(const gp_Ax2& base, double radius, double height);
TopoDS_Shape cone(const gp_Ax2& base, double base_radius, double top_radius, double height);
TopoDS_Shape regular_prism(const gp_Pnt& base, int sides, double radius, double height);
TopoDS_Shape extrude(const TopoDS_Shape& face, double height);

TopoDS_Shape cut(TopoDS_Shape shape, std::initializer_list<TopoDS_Shape> tools);
TopoDS_Shape fuse(TopoDS_Shape shape, std::initializer_list<TopoDS_Shape> others);

/// Tessellates face by face, about as finely as a CAD program's export.
ModelledPart tessellate(const TopoDS_Shape& shape);

}  // namespace trueup::test
