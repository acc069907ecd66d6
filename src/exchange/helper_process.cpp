#include "exchange/helper_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <system_error>
#include <vector>

#include "run/budget.hpp"

namespace trueup {
namespace {

/// All but /dev/zero, which OpenCASCADE's own allocator (MMGT_OPT=1) opens once and maps its memory from.
void close_files_but(int kept) {
  std::vector<int> files;
  std::error_code unlisted;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", unlisted))
    if (std::error_code closed; std::filesystem::read_symlink(entry, closed) != "/dev/zero")
      files.push_back(std::stoi(entry.path().filename()));
  for (const int file : files)
    if (file != kept) ::close(file);
}

/// Leaves the helper with none of the host's handlers and files. Returns the pipe's new number.
int part_from_host(pid_t host, int pipe) {
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (::getppid() != host) ::_exit(1);
  ::prctl(PR_SET_NAME, "trueup-helper");
  for (int signal = 1; signal < NSIG; ++signal) std::signal(signal, SIG_DFL);
  // The terminal sends this to both, and it is for the host to say what it means.
  std::signal(SIGINT, SIG_IGN);
  const rlimit no_core{};
  ::setrlimit(RLIMIT_CORE, &no_core);
  const int answer = ::fcntl(pipe, F_DUPFD, STDERR_FILENO + 1);
  close_files_but(answer);
  const int nowhere = ::open("/dev/null", O_RDWR);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) ::dup2(nowhere, stream);
  return answer;
}

void send(int pipe, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(pipe, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) ::_exit(1);
    bytes.remove_prefix(std::max<ssize_t>(written, 0));
  }
}

[[noreturn]] void serve(const std::function<std::string()>& work, pid_t host, int pipe) {
  try {
    pipe = part_from_host(host, pipe);
    const std::string answer = work();
    const size_t size = answer.size();
    send(pipe, {reinterpret_cast<const char*>(&size), sizeof size});
    send(pipe, answer);
  } catch (...) {
    ::_exit(1);
  }
  ::_exit(0);
}

/// Ends and reaps the helper, however the wait for it ends.
class Helper {
 public:
  Helper(pid_t process, int pipe) : process_(process), pipe_(pipe) {}
  Helper(const Helper&) = delete;
  Helper& operator=(const Helper&) = delete;
  ~Helper() {
    ::close(pipe_);
    // A host that reaps all children may have taken it, and its number may be another's by now.
    if (::waitpid(process_, nullptr, WNOHANG) != 0) return;
    ::kill(process_, SIGKILL);
    while (::waitpid(process_, nullptr, 0) < 0 && errno == EINTR) continue;
  }

  /// Its exit status is not asked, since a host may ignore those.
  std::optional<std::string> receive(size_t size, const Deadline& deadline) const {
    constexpr double kLongestWait = 3600;
    std::string bytes(size, 0);
    for (size_t done = 0; done < size;) {
      if (deadline.has_passed()) return std::nullopt;
      const double seconds = std::clamp(deadline.seconds_left().value_or(kLongestWait), 0.0, kLongestWait);
      if (pollfd ready{pipe_, POLLIN}; ::poll(&ready, 1, 1 + static_cast<int>(1000 * seconds)) <= 0) continue;
      const ssize_t got = ::read(pipe_, &bytes[done], size - done);
      if (got == 0 || (got < 0 && errno != EINTR)) return std::nullopt;
      done += std::max<ssize_t>(got, 0);
    }
    return bytes;
  }

 private:
  pid_t process_;
  int pipe_;
};

}  // namespace

std::optional<std::string> run_in_helper(const std::function<std::string()>& work, std::optional<double> seconds) {
  const auto fail = [](int error) {
    return std::system_error(error, std::generic_category(), "cannot start a helper process");
  };
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) throw fail(errno);
  const pid_t host = ::getpid();
  const pid_t process = ::fork();
  if (process == 0) serve(work, host, ends[1]);
  const int error = errno;
  ::close(ends[1]);
  if (process < 0) {
    ::close(ends[0]);
    throw fail(error);
  }
  const Helper helper(process, ends[0]);
  const Deadline deadline(seconds);
  size_t size = 0;
  const auto head = helper.receive(sizeof size, deadline);
  if (!head) return std::nullopt;
  std::memcpy(&size, head->data(), sizeof size);
  return helper.receive(size, deadline);
}

}  // namespace trueup
