#include "interruptible.hpp"

#include <pybind11/pybind11.h>

#include <future>
#include <list>

namespace trueup::python {
namespace {

constexpr std::chrono::milliseconds kSignalInterval{50};

struct Cancelled {};

/// Guarded by the GIL.
std::list<std::future<void>>& abandoned() {
  static std::list<std::future<void>> jobs;
  return jobs;
}

void abandon(std::future<void> job) {
  abandoned().remove_if(
      [](const auto& old) { return old.wait_for(std::chrono::seconds(0)) == std::future_status::ready; });
  abandoned().push_back(std::move(job));
  // Registered last, so that it runs before the statics that the job uses are destroyed.
  std::atexit([] { abandoned().clear(); });
}

bool ends_soon(const std::future<void>& job) {
  const pybind11::gil_scoped_release release;
  return job.wait_for(kSignalInterval) == std::future_status::ready;
}

}  // namespace

void run_interruptibly(std::function<void(const Checkpoint&)> work) {
  const auto cancelled = std::make_shared<std::atomic<bool>>();
  std::future<void> job = std::async(std::launch::async, std::move(work), Checkpoint([cancelled] {
                                       if (*cancelled) throw Cancelled();
                                     }));
  while (!ends_soon(job)) {
    if (PyErr_CheckSignals() == 0) continue;
    *cancelled = true;
    abandon(std::move(job));
    throw pybind11::error_already_set();
  }
  job.get();
}

}  // namespace trueup::python
