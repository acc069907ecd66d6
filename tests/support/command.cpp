#include "support/command.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <future>
#include <stdexcept>

namespace trueup::test {
namespace {

/// An empty `terminal` sends standard error to a file.
CommandResult run(const ScratchFolder& folder, const std::string& arguments, const std::string& terminal) {
  const ScratchFolder streams;
  const std::string line =
      fmt::format("cd '{}' && TERM=xterm '{}' {} </dev/null >'{}' 2>'{}'", folder.path().string(), TRUEUP_COMMAND,
                  arguments, (streams / "out").string(), terminal.empty() ? (streams / "err").string() : terminal);
  const int status = std::system(line.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, streams.read("out"), streams.read("err")};
}

std::string read_to_end(int descriptor) {
  std::string text;
  std::array<char, 4096> buffer{};
  for (ssize_t count = 0; (count = ::read(descriptor, buffer.data(), buffer.size())) > 0;)
    text.append(buffer.data(), count);
  return text;
}

}  // namespace

CommandResult run_trueup(const ScratchFolder& folder, const std::string& arguments) {
  return run(folder, arguments, "");
}

CommandResult run_trueup_on_terminal(const ScratchFolder& folder, const std::string& arguments) {
  const int screen = ::posix_openpt(O_RDWR | O_NOCTTY);
  if (screen < 0 || ::grantpt(screen) != 0 || ::unlockpt(screen) != 0) throw std::runtime_error("no pseudo-terminal");
  const std::string terminal = ::ptsname(screen);
  // The reader sees the end only when this is closed, whether or not the command ever starts.
  const int held_open = ::open(terminal.c_str(), O_WRONLY | O_NOCTTY);
  auto shown = std::async(std::launch::async, read_to_end, screen);
  CommandResult result = run(folder, arguments, terminal);
  ::close(held_open);
  result.err = shown.get();
  ::close(screen);
  return result;
}

}  // namespace trueup::test
