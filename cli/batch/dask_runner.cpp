#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "batch/runner.hpp"
#include "child.hpp"

namespace trueup::cli {
namespace {

/// The other side is python/trueup/_dask.py. Both send fields that end in a null byte.
class DaskRunner : public Runner {
 public:
  explicit DaskRunner(const BatchCommand& command) : command_(command) {
    std::array<int, 2> to{};
    std::array<int, 2> from{};
    if (::pipe2(to.data(), O_CLOEXEC) != 0 || ::pipe2(from.data(), O_CLOEXEC) != 0)
      throw std::system_error(errno, std::generic_category(), "cannot start a process");
    process_ = start_child([&] {
      ::dup2(to[0], STDIN_FILENO);
      ::dup2(from[1], STDOUT_FILENO);
      return become_python();
    });
    ::close(to[0]);
    ::close(from[1]);
    requests_ = ::fdopen(to[1], "w");
    replies_ = ::fdopen(from[0], "r");
    slots_ = std::stoi(receive());
  }
  DaskRunner(const DaskRunner&) = delete;
  DaskRunner& operator=(const DaskRunner&) = delete;

  ~DaskRunner() override {
    std::fclose(requests_);
    std::fclose(replies_);
    if (!is_idle()) ::kill(process_, SIGKILL);
    ::waitpid(process_, nullptr, 0);
  }

  bool has_room() const override { return std::ssize(running_) < slots_; }
  bool is_idle() const override { return running_.empty(); }

  void start(PartJob job) override {
    for (const std::string& field : {job.input.string(), job.stem.string(), job.record.string(), job.stamp})
      std::fwrite(field.c_str(), 1, field.size() + 1, requests_);
    std::fflush(requests_);
    running_[job.record.string()] = job;
  }

  PartJob wait() override {
    const std::string record = receive();
    PartJob job = std::move(running_.at(record));
    running_.erase(record);
    slots_ = std::stoi(receive());
    if (const std::string fault = receive(); !fault.empty())
      record_failure(job, PartStatus::crashed, fault, command_.limits, 0);
    return job;
  }

 private:
  int become_python() const {
    const char* chosen = std::getenv("TRUEUP_PYTHON");
    std::vector<std::string> words{chosen != nullptr ? chosen : "python3",
                                   "-m",
                                   "trueup._dask",
                                   command_.scheduler,
                                   command_.each.constraints.string(),
                                   fmt::format("--time-limit={}", command_.limits.seconds)};
    if (command_.limits.megabytes > 0) words.push_back(fmt::format("--memory-limit={}", command_.limits.megabytes));
    words.insert(words.end(), command_.shaping.begin(), command_.shaping.end());
    std::vector<char*> pointers(words.size() + 1);
    std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
    return ::execvp(pointers[0], pointers.data());
  }

  std::string receive() {
    std::string field;
    for (int c = std::fgetc(replies_); c != 0; c = std::fgetc(replies_)) {
      if (c == EOF)
        throw std::runtime_error(fmt::format(
            "{}: no link to this scheduler; check that it runs, and that the Python package is installed with its "
            "'dask' extra",
            command_.scheduler));
      field += static_cast<char>(c);
    }
    return field;
  }

  const BatchCommand& command_;
  pid_t process_ = 0;
  std::FILE* requests_ = nullptr;
  std::FILE* replies_ = nullptr;
  int slots_ = 0;
  std::map<std::string, PartJob> running_;  ///< By record.
};

}  // namespace

std::unique_ptr<Runner> dask_runner(const BatchCommand& command) { return std::make_unique<DaskRunner>(command); }

}  // namespace trueup::cli
