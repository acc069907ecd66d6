#include "support/cad_files.hpp"

#include <BRepAdaptor_Curve.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepGProp.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <GProp_GProps.hxx>
#include <Geom_BezierCurve.hxx>
#include <Geom_BezierSurface.hxx>
#include <IGESControl_Controller.hxx>
#include <IGESControl_Writer.hxx>
#include <Interface_Static.hxx>
#include <Quantity_Color.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <STEPCAFControl_Writer.hxx>
#include <ShapeCustom.hxx>
#include <ShapeCustom_RestrictionParameters.hxx>
#include <ShapeUpgrade_ShapeDivideClosed.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <algorithm>
#include <gp_Circ.hxx>
#include <gp_Elips.hxx>

#include "support/modelling.hpp"

namespace trueup::test {
namespace {

GProp_GProps mass_of(const TopoDS_Shape& shape) {
  GProp_GProps mass;
  BRepGProp::VolumeProperties(shape, mass, 1e-9);
  return mass;
}

TopoDS_Shape plate() {
  const TopoDS_Shape bossed = fuse(box({0, 0, 0}, {40, 30, 10}), {cylinder({gp_Pnt(28, 15, 10), gp::DZ()}, 6, 8)});
  BRepFilletAPI_MakeFillet fillet(bossed);
  for (TopExp_Explorer edge(bossed, TopAbs_EDGE); edge.More(); edge.Next())
    if (const BRepAdaptor_Curve curve(TopoDS::Edge(edge.Current()));
        curve.GetType() == GeomAbs_Circle && curve.Circle().Location().Z() < 11)
      fillet.Add(2, TopoDS::Edge(edge.Current()));
  return cut(fillet.Shape(),
             {cylinder({gp_Pnt(8, 8, -1), gp::DZ()}, 3, 12), cone({gp_Pnt(8, 8, 10), -gp::DZ()}, 5, 0, 5),
              BRepPrimAPI_MakeSphere(gp_Pnt(8, 22, 11), 4).Shape()});
}

void write_iges(std::initializer_list<TopoDS_Shape> shapes, const std::filesystem::path& path) {
  IGESControl_Controller::Init();
  IGESControl_Writer writer("MM", 0);
  for (const TopoDS_Shape& shape : shapes) writer.AddShape(shape);
  writer.Write(path.c_str());
}

Handle(TDocStd_Document) new_document() {
  Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
  XCAFDoc_DocumentTool::Set(document->Main(), false);
  return document;
}

TDF_Label named(const TDF_Label& label, const char* name) {
  TDataStd_Name::Set(label, TCollection_ExtendedString(name, true));
  return label;
}

std::string name_of(const TDF_Label& label) {
  Handle(TDataStd_Name) name;
  return label.FindAttribute(TDataStd_Name::GetID(), name) ? TCollection_AsciiString(name->Get()).ToCString() : "";
}

}  // namespace

TopoDS_Shape as_splines(const TopoDS_Shape& shape) {
  ShapeUpgrade_ShapeDivideClosed halves(shape);
  halves.Perform();
  return BRepBuilderAPI_NurbsConvert(halves.Result(), true).Shape();
}

void write_step(const TopoDS_Shape& shape, const std::filesystem::path& path, const char* unit) {
  STEPControl_Writer writer;
  Interface_Static::SetCVal("write.step.unit", unit);
  writer.Model(true);
  writer.Transfer(shape, STEPControl_AsIs);
  writer.Write(path.c_str());
  Interface_Static::SetCVal("write.step.unit", "MM");
}

double write_spline_plate(const std::filesystem::path& step, const char* unit) {
  const TopoDS_Shape shape = plate();
  write_step(as_splines(shape), step, unit);
  return mass_of(shape).Mass();
}

double write_loose_plate(const std::filesystem::path& iges) {
  const TopoDS_Shape shape = plate();
  write_iges({ShapeCustom::BSplineRestriction(as_splines(shape), 3e-4, 1e-6, 3, 200, GeomAbs_C1, GeomAbs_C1, true, true,
                                              new ShapeCustom_RestrictionParameters)},
             iges);
  return mass_of(shape).Mass();
}

double write_spline_block_with_free_form_top(const std::filesystem::path& step) {
  NCollection_Array2<gp_Pnt> controls(0, 4, 0, 2);
  NCollection_Array2<double> weights(0, 4, 0, 2);
  for (int i = 0; i <= 4; ++i)
    for (int j = 0; j <= 2; ++j) {
      controls(i, j) = gp_Pnt(12.5 * i - 5, 20.0 * j - 5, 6 + 2 * std::sin(2 * i + 3 * j));
      weights(i, j) = 1 + 0.1 * ((i + j) % 2);
    }
  const Handle(Geom_Surface) top = new Geom_BezierSurface(controls, weights);
  const TopoDS_Shape shape =
      cut(box({0, 0, 0}, {40, 30, 10}), {extrude(BRepBuilderAPI_MakeFace(top, 1e-7).Shape(), 20)});
  write_step(as_splines(shape), step);
  return mass_of(shape).Mass();
}

double write_faceted_shaft(const std::filesystem::path& step) {
  write_step(regular_prism({0, 0, 0}, 24, 5, 20), step);
  return mass_of(cylinder(gp::XOY(), 5, 20)).Mass();
}

double write_spline_assembly(const std::filesystem::path& step) {
  const auto document = new_document();
  const auto shapes = XCAFDoc_DocumentTool::ShapeTool(document->Main());
  const auto colours = XCAFDoc_DocumentTool::ColorTool(document->Main());
  const TopoDS_Shape block = as_splines(box({0, 0, 0}, {40, 30, 10}));
  const TopoDS_Shape pin = cylinder(gp::XOY(), 2, 8);
  const TDF_Label block_label = named(shapes->AddShape(block, false), "Platte");
  const TDF_Label pin_label = named(shapes->AddShape(as_splines(pin), false), "Stift");
  colours->SetColor(block_label, Quantity_NOC_RED, XCAFDoc_ColorSurf);
  colours->SetColor(pin_label, Quantity_NOC_GREEN, XCAFDoc_ColorSurf);
  colours->SetColor(shapes->AddSubShape(block_label, TopExp_Explorer(block, TopAbs_FACE).Current()), Quantity_NOC_BLUE,
                    XCAFDoc_ColorSurf);
  const TDF_Label root = named(shapes->NewShape(), "Gestell für's Bett");
  gp_Trsf left;
  gp_Trsf right;
  left.SetTranslation({5, 15, 10});
  right.SetDisplacement(gp::XOY(), gp_Ax3(gp_Pnt(40, 15, 5), gp::DX()));
  named(shapes->AddComponent(root, block_label, TopLoc_Location()), "unten");
  named(shapes->AddComponent(root, pin_label, left), "links");
  named(shapes->AddComponent(root, pin_label, right), "rechts");
  shapes->UpdateAssemblies();
  STEPCAFControl_Writer().Perform(document, step.c_str());
  return 40 * 30 * 10 + 2 * mass_of(pin).Mass();
}

void write_wireframe(const std::filesystem::path& iges) {
  NCollection_Array1<gp_Pnt> controls(0, 3);
  for (int i = 0; i <= 3; ++i) controls(i) = gp_Pnt(5.0 * i, i * i % 3, i % 2);
  const Handle(Geom_Curve) free_form = new Geom_BezierCurve(controls);
  write_iges(
      {BRepBuilderAPI_NurbsConvert(BRepBuilderAPI_MakeEdge(gp_Pnt(0, 0, 0), gp_Pnt(9, 4, 2)).Shape()).Shape(),
       BRepBuilderAPI_NurbsConvert(BRepBuilderAPI_MakeEdge(gp_Circ(gp::YOZ(), 4), 0.5, 3).Shape()).Shape(),
       BRepBuilderAPI_MakeEdge(gp_Elips(gp::XOY(), 6, 2), 0, 2).Shape(), BRepBuilderAPI_MakeEdge(free_form).Shape()},
      iges);
}

AssemblyFacts read_assembly(const std::filesystem::path& step) {
  auto document = new_document();
  STEPCAFControl_Reader().Perform(step.c_str(), document);
  const auto colours = XCAFDoc_DocumentTool::ColorTool(document->Main());
  NCollection_Sequence<TDF_Label> roots;
  NCollection_Sequence<TDF_Label> components;
  XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
  XCAFDoc_ShapeTool::GetComponents(roots.First(), components);
  AssemblyFacts facts{name_of(roots.First())};
  for (const TDF_Label& component : components) {
    TDF_Label part;
    XCAFDoc_ShapeTool::GetReferredShape(component, part);
    facts.product_of[name_of(component)] = name_of(part);
    const gp_Pnt centre = mass_of(XCAFDoc_ShapeTool::GetShape(component)).CentreOfMass();
    facts.centre_of[name_of(component)] = {centre.X(), centre.Y(), centre.Z()};
    for (TopExp_Explorer face(XCAFDoc_ShapeTool::GetShape(part), TopAbs_FACE); face.More(); face.Next())
      if (Quantity_Color colour; colours->GetColor(face.Current(), XCAFDoc_ColorSurf, colour) ||
                                 colours->GetColor(part, XCAFDoc_ColorSurf, colour))
        ++facts.faces_of_colour[Quantity_Color::StringName(colour.Name())];
  }
  return facts;
}

std::vector<int> read_curve_types(const std::filesystem::path& step) {
  STEPControl_Reader reader;
  reader.ReadFile(step.c_str());
  reader.TransferRoots();
  std::vector<int> types;
  for (TopExp_Explorer edge(reader.OneShape(), TopAbs_EDGE); edge.More(); edge.Next())
    types.push_back(BRepAdaptor_Curve(TopoDS::Edge(edge.Current())).GetType());
  std::sort(types.begin(), types.end());
  return types;
}

}  // namespace trueup::test
