#include <fmt/core.h>
#include <poll.h>
#include <sched.h>

#include <chrono>
#include <cstring>
#include <fstream>

#include "batch/convert_part.hpp"
#include "batch/runner.hpp"
#include "child.hpp"

namespace trueup::cli {
namespace {

constexpr int kWatchMilliseconds = 20;
/// A part has until so many times its limit to write the best result that it has.
constexpr double kGraceFactor = 1.5;

int usable_cores() {
  cpu_set_t cores;
  return ::sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

double megabytes_of(long pages) { return static_cast<double>(pages) * ::getpagesize() / (1 << 20); }

/// Memory is watched and not capped: a failed allocation could pass for a face that cannot be built.
double resident_megabytes(pid_t process) {
  long total = 0;
  long resident = 0;
  std::ifstream(fmt::format("/proc/{}/statm", process)) >> total >> resident;
  // A helper starts as a copy that shares its pages, so the two are not added.
  double megabytes = megabytes_of(resident);
  std::ifstream helpers(fmt::format("/proc/{0}/task/{0}/children", process));
  for (pid_t helper = 0; helpers >> helper;) megabytes = std::max(megabytes, resident_megabytes(helper));
  return megabytes;
}

struct Running {
  PartJob job;
  pid_t process = 0;
  int lifeline = -1;  ///< Hangs up when the process ends.
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  std::optional<PartStatus> stopped_for;

  double seconds() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(); }
};

class LocalRunner : public Runner {
 public:
  explicit LocalRunner(const BatchCommand& command)
      : command_(command), slots_(command.jobs > 0 ? command.jobs : usable_cores()), limits_(command.limits) {
    if (limits_.megabytes == 0) limits_.megabytes = megabytes_of(::sysconf(_SC_PHYS_PAGES) / slots_);
    // A caller may have left this ignored, and then no exit status is kept.
    std::signal(SIGCHLD, SIG_DFL);
  }

  bool has_room() const override { return std::ssize(running_) < slots_; }
  bool is_idle() const override { return running_.empty(); }

  void start(PartJob job) override {
    std::array<int, 2> ends{};
    if (::pipe(ends.data()) != 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
    const pid_t process = start_child([&] {
      convert_part(job, command_, limits_);
      return 0;
    });
    ::close(ends[1]);
    running_.push_back({std::move(job), process, ends[0]});
  }

  PartJob wait() override {
    std::vector<pollfd> lifelines;
    lifelines.reserve(running_.size());
    for (const Running& part : running_) lifelines.push_back({part.lifeline, POLLIN});
    for (;;) {
      ::poll(lifelines.data(), lifelines.size(), kWatchMilliseconds);
      for (size_t i = 0; i < running_.size(); ++i) {
        if (lifelines[i].revents != 0) return finish(i);
        enforce_limits(running_[i]);
      }
    }
  }

 private:
  void enforce_limits(Running& part) const {
    if (part.stopped_for) return;
    if (part.seconds() > kGraceFactor * limits_.seconds) part.stopped_for = PartStatus::time_limit;
    if (resident_megabytes(part.process) > limits_.megabytes) part.stopped_for = PartStatus::memory_limit;
    if (part.stopped_for) ::kill(part.process, SIGKILL);
  }

  std::string cause_of(const Running& part, int status) const {
    if (part.stopped_for == PartStatus::time_limit)
      return fmt::format("took over {:g} s; raise --time-limit", limits_.seconds);
    if (part.stopped_for) return fmt::format("needed over {:.0f} MB; raise --memory-limit", limits_.megabytes);
    return fmt::format("its process ended: {}", WIFSIGNALED(status) ? ::strsignal(WTERMSIG(status)) : "internal error");
  }

  PartJob finish(size_t index) {
    Running part = std::move(running_[index]);
    running_.erase(running_.begin() + static_cast<std::ptrdiff_t>(index));
    int status = 0;
    ::waitpid(part.process, &status, 0);
    ::close(part.lifeline);
    if (!read_record(part.job.record))
      record_failure(part.job, part.stopped_for.value_or(PartStatus::crashed), cause_of(part, status), limits_,
                     part.seconds());
    return std::move(part.job);
  }

  const BatchCommand& command_;
  int slots_;
  Limits limits_;
  std::vector<Running> running_;
};

}  // namespace

std::unique_ptr<Runner> local_runner(const BatchCommand& command) { return std::make_unique<LocalRunner>(command); }

}  // namespace trueup::cli
