#include "modules/functions.hpp"

extern "C" const trueup::cli::ExchangeFunctions trueup_functions{
    &trueup::apply_wedge, &trueup::cut_shells, &trueup::draw_step, &trueup::fuse_shells,
    &trueup::read_iges,   &trueup::read_step,  &trueup::replay};
