#include "last_words.hpp"

#include <unistd.h>

#include <csignal>
#include <string>

#include "exit_status.hpp"

namespace trueup::cli {
namespace {

std::string message;

void say_and_exit(int /*signal*/) {
  [[maybe_unused]] const auto written = ::write(STDERR_FILENO, message.data(), message.size());
  ::_exit(static_cast<int>(ExitStatus::failed));
}

}  // namespace

void prepare_last_words(const std::filesystem::path& input) {
  message = "trueup: " + input.string() + ": internal fault; please report it with this file\n";
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT})
    // A sanitizer's or a debugger's handler has more to say.
    if (struct sigaction before = {}; ::sigaction(signal, nullptr, &before) == 0 && before.sa_handler == SIG_DFL)
      std::signal(signal, say_and_exit);
}

}  // namespace trueup::cli
