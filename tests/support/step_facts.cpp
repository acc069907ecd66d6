#include "support/step_facts.hpp"

#include <BOPAlgo_CheckerSI.hxx>
#include <BOPDS_DS.hxx>
#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <STEPControl_Reader.hxx>
#include <ShapeAnalysis_ShapeTolerance.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <sstream>
#include <stdexcept>

#include "exchange/occt/shape_collections.hpp"
#include "trueup/report.hpp"

namespace trueup {

void PrintTo(FaceType type, std::ostream* stream) { *stream << to_string(type); }

namespace test {
namespace {

constexpr double kVolumePrecision = 1e-9;

bool has_extruded_face(const TopoDS_Shape& shape) {
  for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next()) {
    if (BRepAdaptor_Surface(TopoDS::Face(faces.Current())).GetType() == GeomAbs_SurfaceOfExtrusion) return true;
  }
  return false;
}

FaceType type_of(const TopoDS_Face& face) {
  switch (BRepAdaptor_Surface(face).GetType()) {
    case GeomAbs_Plane:
      return FaceType::plane;
    case GeomAbs_Cylinder:
      return FaceType::cylinder;
    case GeomAbs_Cone:
      return FaceType::cone;
    case GeomAbs_Sphere:
      return FaceType::sphere;
    case GeomAbs_Torus:
      return FaceType::torus;
    default:
      return FaceType::spline;
  }
}

int& count_for(const TopoDS_Edge& edge, EdgeCounts& counts) {
  switch (BRepAdaptor_Curve(edge).GetType()) {
    case GeomAbs_Line:
      return counts.lines;
    case GeomAbs_Circle:
      return counts.circles;
    case GeomAbs_Ellipse:
      return counts.ellipses;
    default:
      return counts.others;
  }
}

void count_faces_and_edges(const TopoDS_Shape& shape, StepFacts& facts) {
  ShapeSet seen;
  for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next()) {
    const TopoDS_Face& face = TopoDS::Face(faces.Current());
    ++facts.faces[type_of(face)];
    for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
      const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
      if (BRep_Tool::Degenerated(edge) || BRep_Tool::IsClosed(edge, face)) continue;
      if (seen.Add(edge)) ++count_for(edge, facts.edges);
    }
  }
}

}  // namespace

TopoDS_Shape read_shape(const std::string& step) {
  std::istringstream stream(step);
  STEPControl_Reader reader;
  if (reader.ReadStream("result", stream) != IFSelect_RetDone || reader.TransferRoots() == 0) {
    throw std::runtime_error("the STEP text holds no shape");
  }
  return reader.OneShape();
}

StepFacts read_back(const std::string& step) { return facts_of(read_shape(step)); }

StepFacts facts_of(const TopoDS_Shape& shape) {
  StepFacts facts{.valid = BRepCheck_Analyzer(shape).IsValid(), .closed = true};
  for (TopExp_Explorer solids(shape, TopAbs_SOLID); solids.More(); solids.Next()) ++facts.solids;
  for (TopExp_Explorer shells(shape, TopAbs_SHELL); shells.More(); shells.Next()) {
    ++facts.shells;
    facts.closed &= BRep_Tool::IsClosed(shells.Current());
  }
  facts.closed &= facts.shells > 0;
  GProp_GProps properties;
  // The adaptive integration misses by some percent on a closed spline's extrusion, on OpenCASCADE's own too.
  if (has_extruded_face(shape)) {
    BRepGProp::VolumeProperties(shape, properties);
  } else {
    BRepGProp::VolumeProperties(shape, properties, kVolumePrecision);
  }
  facts.volume = properties.Mass();
  facts.gap = ShapeAnalysis_ShapeTolerance().Tolerance(shape, 1);
  count_faces_and_edges(shape, facts);
  return facts;
}

bool crosses_itself(const std::string& step) {
  BOPAlgo_CheckerSI checker;
  checker.AddArgument(read_shape(step));
  checker.Perform();
  return checker.HasErrors() || !checker.DS().Interferences().IsEmpty();
}

}  // namespace test
}  // namespace trueup
