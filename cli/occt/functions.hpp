#pragma once

#include "exchange/occt/apply_wedge.hpp"
#include "exchange/occt/audit.hpp"
#include "exchange/occt/draw_step.hpp"
#include "exchange/occt/fuse_shells.hpp"
#include "exchange/occt/read_cad.hpp"
#include "exchange/occt/replay.hpp"

namespace trueup::cli {

/// Every function through which the library uses OpenCASCADE. Loading that takes longer than most meshes take to
/// convert, so the command has these in a module, which it loads when it first calls one.
struct OcctFunctions {
  decltype(&trueup::apply_wedge) apply_wedge;
  decltype(&trueup::audit_step) audit_step;
  decltype(&trueup::cut_shells) cut_shells;
  decltype(&trueup::draw_step) draw_step;
  decltype(&trueup::fuse_shells) fuse_shells;
  decltype(&trueup::read_iges) read_iges;
  decltype(&trueup::read_step) read_step;
  decltype(&trueup::replay) replay;
};

}  // namespace trueup::cli
