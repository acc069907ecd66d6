#pragma once

#include "exchange/occt/apply_wedge.hpp"
#include "exchange/occt/audit.hpp"
#include "exchange/occt/draw_step.hpp"
#include "exchange/occt/fuse_shells.hpp"
#include "exchange/occt/occt_session.hpp"
#include "exchange/occt/read_cad.hpp"
#include "exchange/occt/replay.hpp"
#include "io/archive.hpp"
#include "run/parallel.hpp"

namespace trueup::cli {

// Every function through which the library uses OpenCASCADE or libzip. Loading the first takes longer than most meshes
// take to convert, and the second a tenth as long. So the command has these in modules, and loads each when it first
// calls into it.

/// A mesh needs at most this, which loads in half the time of the rest.
struct AuditFunctions {
  decltype(&trueup::audit_step) audit_step;
  decltype(&trueup::prepare_occt) prepare_occt;
};

struct ExchangeFunctions {
  decltype(&trueup::apply_wedge) apply_wedge;
  decltype(&trueup::cut_shells) cut_shells;
  decltype(&trueup::draw_step) draw_step;
  decltype(&trueup::fuse_shells) fuse_shells;
  decltype(&trueup::read_iges) read_iges;
  decltype(&trueup::read_step) read_step;
  decltype(&trueup::replay) replay;
};

struct ZipFunctions {
  decltype(&trueup::io::open_archive) open_archive;
};

/// What the command gives each module when it loads it.
struct CommandThreads {
  decltype(&trueup::parallel_for) parallel_for;
  decltype(&trueup::threads_in_use) threads_in_use;
};

}  // namespace trueup::cli
