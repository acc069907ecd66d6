#include "brep/fault_guard.hpp"

#include <array>
#include <csignal>
#include <mutex>
#include <vector>

namespace trueup {
namespace {

constexpr std::array kSignals{SIGSEGV, SIGBUS, SIGFPE};

std::array<struct sigaction, NSIG> earlier_handlers;
thread_local int faults = 0;

void on_fault(int signal, siginfo_t* details, void* context) {
  const bool was_sent = details->si_code <= 0;
  if (!was_sent && Standard_ErrorHandler::IsInTryBlock()) {
    ++faults;
    Standard_Failure::NewInstance("a fault inside OpenCASCADE")->Jump();
  }
  const struct sigaction& earlier = earlier_handlers[signal];
  if ((earlier.sa_flags & SA_SIGINFO) != 0) return earlier.sa_sigaction(signal, details, context);
  ::sigaction(signal, &earlier, nullptr);
  std::raise(signal);
}

/// Entities that refer to each other in a ring overflow the stack, so the handler needs another.
class SpareStack {
 public:
  SpareStack() {
    constexpr size_t kSize = 1 << 17;
    stack_t stack{};
    if (::sigaltstack(nullptr, &stack) != 0 || (stack.ss_flags & SS_DISABLE) == 0) return;
    memory_.resize(kSize);
    stack = {.ss_sp = memory_.data(), .ss_flags = 0, .ss_size = kSize};
    ::sigaltstack(&stack, nullptr);
  }
  SpareStack(const SpareStack&) = delete;
  SpareStack& operator=(const SpareStack&) = delete;
  ~SpareStack() {
    const stack_t none{.ss_flags = SS_DISABLE};
    if (!memory_.empty()) ::sigaltstack(&none, nullptr);
  }

 private:
  std::vector<char> memory_;
};

}  // namespace

void trap_faults() {
  thread_local const SpareStack spare;
  static std::once_flag installed;
  std::call_once(installed, [] {
    struct sigaction action = {};
    action.sa_sigaction = on_fault;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER;
    for (const int signal : kSignals) ::sigaction(signal, &action, &earlier_handlers[signal]);
  });
}

int faults_so_far() { return faults; }

}  // namespace trueup
