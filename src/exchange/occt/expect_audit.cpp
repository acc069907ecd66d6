#include "exchange/occt/expect_audit.hpp"

namespace trueup {

// The library has it linked already. The command has its own version of this, in cli/modules/load.cpp.
void expect_audit() {}

}  // namespace trueup
