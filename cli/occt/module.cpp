#include "occt/functions.hpp"

extern "C" const trueup::cli::OcctFunctions trueup_occt_functions{
    &trueup::apply_wedge, &trueup::audit_step, &trueup::cut_shells, &trueup::draw_step,
    &trueup::fuse_shells, &trueup::read_iges,  &trueup::read_step,  &trueup::replay};
