#pragma once

#include <TopoDS_Shape.hxx>

#include "brep/change.hpp"
#include "support/parts.hpp"

namespace trueup::test {

/// In millimetres: how far the tests let an edge lie off its faces.
constexpr double kWidestGap = 0.01;

/// Its mesh is gone when it returns. Every face must be a primitive.
Solid solid_of(const ModelledPart& part);
Solid solid_of(const TopoDS_Shape& shape);

/// The face that holds a point.
FaceId face_at(const Solid& solid, const Vec3& point);
/// The edge whose middle is nearest to a point, and the corner.
EdgeId edge_at(const Solid& solid, const Vec3& point);
CornerId corner_at(const Solid& solid, const Vec3& point);

/// The faults of a solid, each as its kind and its faces. Near misses are left out.
std::vector<std::tuple<brep::FaultKind, int, int>> faults_of(const brep::Check& check);

/// Holds a solid against a fresh check of our own and against OpenCASCADE's reading of it, and returns its volume.
double expect_sound(const Solid& solid);

}  // namespace trueup::test
