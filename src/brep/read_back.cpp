#include "brep/read_back.hpp"

#include <BRepCheck_Analyzer.hxx>
#include <BRepCheck_ListOfStatus.hxx>
#include <BRepGProp.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Interface_InterfaceModel.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>
#include <ShapeAnalysis_ShapeTolerance.hxx>
#include <Standard_Failure.hxx>
#include <StepShape_AdvancedFace.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <mutex>
#include <sstream>

#include "geometry/parallel.hpp"

namespace trueup {
namespace {

/// The shape, and each of the file's faces as the reader left it.
struct Transferred {
  TopoDS_Shape shape;
  std::vector<TopoDS_Shape> faces;
};

/// Keeps OpenCASCADE's messages off the terminal while it lives.
class Silence {
 public:
  Silence() : printers_(Message::DefaultMessenger()->Printers()) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
  }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;
  ~Silence() { Message::DefaultMessenger()->ChangePrinters().Append(printers_); }

 private:
  Message_SequenceOfPrinters printers_;
};

Transferred transfer(const std::string& step) {
  static std::mutex reader_state;  // the reader keeps its units and settings in globals
  const std::scoped_lock lock(reader_state);
  const Silence silence;
  STEPControl_Reader reader;
  std::istringstream text(step);
  if (reader.ReadStream("result", text) != IFSelect_RetDone || reader.TransferRoots() == 0) return {};
  Transferred result{reader.OneShape()};
  const auto process = reader.WS()->TransferReader()->TransientProcess();
  const auto model = reader.Model();
  for (int i = 1; i <= model->NbEntities(); ++i)
    if (model->Value(i)->IsKind(STANDARD_TYPE(StepShape_AdvancedFace)))
      result.faces.push_back(TransferBRep::ShapeResult(process, model->Value(i)));
  return result;
}

ReadBack::Face inspect(const TopoDS_Shape& face) {
  if (face.IsNull()) return {};
  try {
    GProp_GProps mass;
    BRepGProp::SurfaceProperties(face, mass);
    return {BRepCheck_Analyzer(face).IsValid(), mass.Mass(), ShapeAnalysis_ShapeTolerance().Tolerance(face, 1)};
  } catch (const Standard_Failure&) {
    return {};
  }
}

bool is_closed(const TopoDS_Shape& solid) {
  for (TopExp_Explorer shell(solid, TopAbs_SHELL); shell.More(); shell.Next())
    if (!BRep_Tool::IsClosed(shell.Current())) return false;
  return true;
}

}  // namespace

ReadBack read_back(const std::string& step) try {
  const Transferred read = transfer(step);
  if (read.shape.IsNull()) return {};
  ReadBack result{.faces = std::vector<ReadBack::Face>(read.faces.size())};
  parallel_for(static_cast<int>(read.faces.size()), [&](int i) { result.faces[i] = inspect(read.faces[i]); });
  result.valid = BRepCheck_Analyzer(read.shape).IsValid();
  for (TopExp_Explorer solid(read.shape, TopAbs_SOLID); solid.More(); solid.Next()) {
    if (!is_closed(solid.Current())) continue;
    GProp_GProps mass;
    BRepGProp::VolumeProperties(solid.Current(), mass);
    result.volumes.push_back(mass.Mass());
  }
  return result;
} catch (const Standard_Failure&) {
  return {};
}

}  // namespace trueup
