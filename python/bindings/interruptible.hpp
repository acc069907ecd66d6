#pragma once

#include <functional>
#include <memory>

namespace trueup::python {

/// Throws once the caller has given up.
using Checkpoint = std::function<void()>;

/// Runs `work` on a thread of its own and waits without the GIL. If a signal's handler raises, as Ctrl-C's does, so
/// does this at once, and the work runs on to its next checkpoint. So it must own all that it uses, and nothing of
/// Python's.
void run_interruptibly(std::function<void(const Checkpoint&)> work);

template <class Work>
auto interruptibly(Work work) {
  auto result = std::make_shared<std::invoke_result_t<Work, Checkpoint>>();
  run_interruptibly(
      [result, work = std::move(work)](const Checkpoint& checkpoint) mutable { *result = work(checkpoint); });
  return result;
}

}  // namespace trueup::python
