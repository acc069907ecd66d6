#include "modules/functions.hpp"

extern "C" const trueup::cli::ZipFunctions trueup_functions{&trueup::io::open_archive};
