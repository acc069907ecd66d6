#include "support/solids.hpp"

#include <gtest/gtest.h>

#include "brep/edge_curves.hpp"
#include "exchange/step/write_step.hpp"
#include "geometry/mesh_repair.hpp"
#include "part/trace_topology.hpp"
#include "segment/segment_tessellation.hpp"
#include "support/modelling.hpp"
#include "support/step_facts.hpp"

namespace trueup::test {

Solid solid_of(const ModelledPart& part) {
  constexpr double kRounding = 1e-9;
  const SurfaceMesh mesh = repair_mesh(part.mesh, kRounding).mesh;
  const Tolerances tolerances = estimate_tolerances({size_of(mesh), kRounding}, {}, {});
  const Segmentation segmentation = segment_tessellation(mesh, tolerances, {});
  Part traced = trace_topology(mesh, segmentation, precision_of(tolerances, segmentation));
  shape_edges(traced, [&](const Edge& edge) { return traced.chain_of(edge); });
  for (const Face& face : traced.faces)
    if (!face.primitive) throw std::logic_error("a face is no primitive");
  return std::move(static_cast<Solid&>(traced));
}

Solid solid_of(const TopoDS_Shape& shape) { return solid_of(tessellate(shape)); }

FaceId face_at(const Solid& solid, const Vec3& point) {
  for (const FaceId id : solid.faces.ids()) {
    const brep::Outline outline(solid, id);
    if (const auto foot = outline.chart().locate(point);
        std::abs(foot.height) < kWidestGap && outline.contains(foot.uv))
      return id;
  }
  throw std::logic_error("no face is there");
}

EdgeId edge_at(const Solid& solid, const Vec3& point) {
  return std::ranges::min(solid.edges.ids(), {},
                          [&](EdgeId id) { return norm(solid.edges[id].curve.at_share(0.5) - point); });
}

CornerId corner_at(const Solid& solid, const Vec3& point) {
  return std::ranges::min(solid.corners.ids(), {},
                          [&](CornerId id) { return norm(solid.corners[id].position - point); });
}

std::vector<std::tuple<brep::FaultKind, int, int>> faults_of(const brep::Check& check) {
  std::vector<std::tuple<brep::FaultKind, int, int>> faults;
  for (const brep::Fault& fault : check.faults())
    if (fault.is_real()) faults.emplace_back(fault.kind, fault.face.index, fault.other.index);
  std::ranges::sort(faults);
  return faults;
}

double expect_sound(const Solid& solid) {
  const brep::Check check(solid, kWidestGap);
  for (const brep::Fault& fault : check.faults())
    EXPECT_FALSE(fault.is_real()) << "face " << fault.face.index << " " << describe(fault.kind);
  if (check.fault_count() > 0) return NAN;
  const std::vector<std::string> names(solid.faces.size());
  const std::string step =
      write_step(lay_out_for_file(solid), "part", {names, {}, std::max(solid.precision.noise, check.gap())});
  const StepFacts file = read_back(step);
  EXPECT_TRUE(file.valid);
  EXPECT_TRUE(file.closed);
  EXPECT_FALSE(crosses_itself(step));
  EXPECT_NEAR(file.volume, check.volume(), 1e-4 * check.volume());
  return check.volume();
}

}  // namespace trueup::test
