#pragma once

#include <Standard_ErrorHandler.hxx>
#include <Standard_Failure.hxx>
#include <csetjmp>

namespace trueup {

/// From here on, a bad access in one of OpenCASCADE's try blocks becomes a Standard_Failure. Any other goes to the
/// handler that was there before.
void trap_faults();

/// On this thread. OpenCASCADE's readers catch them, and go on without the entity at fault.
int faults_so_far();

/// Makes a try block of `work`. A fault skips its destructors, so it must hold no lock of ours.
template <class Work>
auto guarded(const Work& work) {
  trap_faults();
  Standard_ErrorHandler handler;
  if (setjmp(handler.Label()) != 0) {
    handler.Catches(STANDARD_TYPE(Standard_Failure));
    handler.Error()->Reraise();
  }
  return work();
}

}  // namespace trueup
