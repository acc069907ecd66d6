#include "exchange/occt/transfer_step.hpp"

#include <Interface_InterfaceModel.hxx>
#include <STEPControl_Reader.hxx>
#include <StepShape_AdvancedFace.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <sstream>

namespace trueup {

Transferred transfer_step(const std::string& step) {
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

}  // namespace trueup
