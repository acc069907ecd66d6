#pragma once

#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <system_error>

namespace trueup::cli {

/// Runs `work`, which returns an exit status, in a process of its own that does not outlive this one.
template <class Work>
pid_t start_child(const Work& work) {
  std::fflush(nullptr);
  const pid_t parent = ::getpid();
  const pid_t child = ::fork();
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  if (child > 0) return child;
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  try {
    ::_exit(::getppid() == parent ? work() : 1);
  } catch (...) {
    ::_exit(1);
  }
}

}  // namespace trueup::cli
