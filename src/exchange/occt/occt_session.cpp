#include "exchange/occt/occt_session.hpp"

#include <BRepLib.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <OSD_Parallel.hxx>
#include <OSD_ThreadPool.hxx>
#include <Precision.hxx>
#include <STEPControl_Controller.hxx>
#include <UnitsMethods.hxx>
#include <array>

namespace trueup {
namespace {

/// The settings that its STEP and IGES readers heed. One that is not defined yet gets this value when it is.
constexpr auto kDefaults = std::to_array<std::pair<const char*, const char*>>({
    {"xstep.cascade.unit", "MM"},
    {"read.precision.mode", "File"},
    {"read.precision.val", "1.e-03"},
    {"read.maxprecision.mode", "Preferred"},
    {"read.maxprecision.val", "1."},
    {"read.stdsameparameter.mode", "Off"},
    {"read.surfacecurve.mode", "Default"},
    {"read.encoderegularity.angle", "0.01"},
    {"read.step.product.mode", "ON"},
    {"read.step.product.context", "all"},
    {"read.step.shape.repr", "All"},
    {"read.step.assembly.level", "All"},
    {"read.step.shape.relationship", "ON"},
    {"read.step.shape.aspect", "ON"},
    {"read.step.constructivegeom.relationship", "OFF"},
    {"read.step.nonmanifold", "Off"},
    {"read.step.ideas", "Off"},
    {"read.step.all.shapes", "Off"},
    {"read.step.root.transformation", "ON"},
    {"read.step.codepage", "UTF8"},
    {"read.step.resource.name", "STEP"},
    {"read.step.sequence", "FromSTEP"},
    {"step.angleunit.mode", "File"},
    {"read.iges.bspline.approxd1.mode", "Off"},
    {"read.iges.bspline.continuity", "1"},
    {"read.iges.onlyvisible", "Off"},
    {"read.iges.faulty.entities", "Off"},
    {"read.iges.resource.name", "IGES"},
    {"read.iges.sequence", "FromIGES"},
});

}  // namespace

void reset_occt(int threads) {
  Message::DefaultMessenger()->ChangePrinters().Clear();
  for (const auto& [name, value] : kDefaults)
    if (Interface_Static::IsPresent(name)) Interface_Static::SetCVal(name, value);
  UnitsMethods::SetCasCadeLengthUnit(1.0);
  BRepLib::Precision(::Precision::Confusion());
  // It may be built on TBB, whose workers stayed with the host.
  OSD_Parallel::SetUseOcctThreads(true);
  if (const auto& pool = OSD_ThreadPool::DefaultPool(threads); !pool->IsInUse()) pool->Init(threads);
}

void prepare_occt() { STEPControl_Controller::Init(); }

void occt_parallel_for(int count, const std::function<void(int)>& work) { OSD_Parallel::For(0, count, work); }

}  // namespace trueup
