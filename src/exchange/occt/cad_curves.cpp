#include "exchange/occt/cad_curves.hpp"

#include <BRepAdaptor_Curve.hxx>
#include <BRep_Tool.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "exchange/occt/occt_session.hpp"

namespace trueup {

std::vector<CadCurve> free_curves(const TopoDS_Shape& shape) {
  constexpr int kSteps = 32;
  constexpr int kStepsPerSpan = 8;
  std::vector<CadCurve> curves;
  for (TopExp_Explorer edge(shape, TopAbs_EDGE, TopAbs_FACE); edge.More(); edge.Next()) {
    if (!BRep_Tool::IsGeometric(TopoDS::Edge(edge.Current()))) continue;
    const BRepAdaptor_Curve curve(TopoDS::Edge(edge.Current()));
    if (Precision::IsInfinite(curve.FirstParameter()) || Precision::IsInfinite(curve.LastParameter())) continue;
    const int steps = kSteps + kStepsPerSpan * curve.NbIntervals(GeomAbs_CN);
    CadCurve& read = curves.emplace_back();
    for (int i = 0; i <= steps; ++i)
      read.points.push_back(to_vec(curve.Value(mix(curve.FirstParameter(), curve.LastParameter(), 1.0 * i / steps))));
    if (curve.GetType() != GeomAbs_Ellipse) continue;
    const gp_Elips ellipse = curve.Ellipse();
    read.ellipse = {Frame::about(to_vec(ellipse.Location()), to_vec(ellipse.Axis().Direction()),
                                 to_vec(ellipse.XAxis().Direction())),
                    ellipse.MajorRadius(), ellipse.MinorRadius()};
  }
  return curves;
}

}  // namespace trueup
