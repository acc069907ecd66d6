#include "run/thread.hpp"

#include <algorithm>
#include <thread>

namespace trueup {
namespace {

/// Empty if the system does not tell.
cpu_set_t allowed_cores() {
  cpu_set_t cores{};
  ::sched_getaffinity(0, sizeof cores, &cores);
  return cores;
}

}  // namespace

int count_cores() {
  const cpu_set_t cores = allowed_cores();
  const int count = CPU_COUNT(&cores);
  return count > 0 ? count : std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

Thread::Thread(std::function<void()> work) : work_(std::move(work)), cores_(allowed_cores()) {
  cpu_set_t others = cores_;
  CPU_CLR(::sched_getcpu(), &others);
  pthread_attr_t elsewhere;
  ::pthread_attr_init(&elsewhere);
  ::pthread_attr_setaffinity_np(&elsewhere, sizeof others, &others);
  has_started_ = (CPU_COUNT(&others) > 0 && ::pthread_create(&handle_, &elsewhere, start, this) == 0) ||
                 ::pthread_create(&handle_, nullptr, start, this) == 0;
  ::pthread_attr_destroy(&elsewhere);
}

Thread::~Thread() {
  if (has_started_) ::pthread_join(handle_, nullptr);
}

void* Thread::start(void* self) {
  const Thread& thread = *static_cast<const Thread*>(self);
  ::sched_setaffinity(0, sizeof thread.cores_, &thread.cores_);
  thread.work_();
  return nullptr;
}

}  // namespace trueup
