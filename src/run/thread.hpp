#pragma once

#include <pthread.h>
#include <sched.h>

#include <functional>

namespace trueup {

/// The cores that the calling thread may run on.
int count_cores();

/// A thread that starts on another core than its maker's, and is joined when this goes. Linux often leaves a new
/// thread waiting behind its maker for some milliseconds, which is much of what a small mesh takes.
class Thread {
 public:
  /// Does nothing if the system has no thread to spare. `work` must not throw.
  explicit Thread(std::function<void()> work);
  Thread(const Thread&) = delete;
  Thread& operator=(const Thread&) = delete;
  ~Thread();

 private:
  static void* start(void* self);

  std::function<void()> work_;
  cpu_set_t cores_;
  pthread_t handle_{};
  bool has_started_ = false;
};

}  // namespace trueup
