#pragma once

namespace trueup {

/// Says that an audit is likely to be needed soon. A program that loads OpenCASCADE on demand starts to do so.
void expect_audit();

}  // namespace trueup
