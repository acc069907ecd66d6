#include "modules/functions.hpp"

extern "C" const trueup::cli::AuditFunctions trueup_functions{&trueup::audit_step, &trueup::prepare_occt};
