#include "serve/workshop.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <thread>

#include "child.hpp"
#include "trueup/error.hpp"

namespace trueup::cli::serve {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMostParts = 32;
constexpr size_t kMostRuns = 100;
constexpr size_t kLongestName = 200;  // bytes

/// One may be seeking the history of the part on show while the next makes an edit.
int most_at_once() { return std::clamp(static_cast<int>(std::thread::hardware_concurrency()), 2, 4); }

void remove_tree(const fs::path& folder) {
  std::error_code left_for_the_end;
  fs::remove_all(folder, left_for_the_end);
}

void write_status(const Work& work, std::string_view json) { std::ofstream(work.folder / kStatus) << json; }

void record_fault(const Work& work, std::string_view cause) {
  write_status(work, fmt::format(R"({{"state":"failed","error":"the conversion ended early: {}"}})", cause));
}

}  // namespace

Workshop::Workshop() {
  std::string pattern = fs::absolute(fs::temp_directory_path() / "trueup-serve-XXXXXX");
  if (::mkdtemp(pattern.data()) == nullptr)
    throw OutputError(fmt::format("cannot make a temporary folder: {}", std::strerror(errno)));
  home_ = pattern;
}

Workshop::~Workshop() {
  while (!runs_.empty()) {
    for (auto& entry : runs_) entry.second.waits = false;
    cancel(runs_.begin()->first);
  }
  remove_tree(home_);
}

fs::path Workshop::new_folder() {
  fs::path folder = home_ / std::to_string(++count_);
  fs::create_directory(folder);
  return folder;
}

fs::path Workshop::place_for(std::string name) {
  name.erase(0, name.find_last_of("/\\") + 1);
  std::erase_if(name, [](unsigned char c) { return c < ' '; });
  if (name.size() > kLongestName) name.erase(0, name.size() - kLongestName);
  return new_folder() / (name.find_first_not_of('.') == std::string::npos ? "part" : name);
}

void Workshop::discard(const fs::path& upload) const {
  if (upload.parent_path().parent_path() == home_) remove_tree(upload.parent_path());
}

int Workshop::add_part(const fs::path& input) {
  const Work work{.input = fs::absolute(input), .cache = new_folder()};
  const int part = count_;
  parts_[part] = work;
  forget_oldest();
  return part;
}

int Workshop::start(int part, Settings settings) {
  for (const auto& [number, run] : runs_)
    if (run.is_done && run.part == part && run.work.settings == settings) return number;
  Work work = parts_.at(part);
  work.settings = std::move(settings);
  work.folder = new_folder();
  write_status(work, R"({"state":"working","stage":"wait"})");
  const int number = count_;
  runs_[number] = {part, std::move(work)};
  forget_oldest();
  start_waiting();
  return number;
}

std::optional<fs::path> Workshop::folder_of(int run) const {
  return runs_.contains(run) ? std::optional(runs_.at(run).work.folder) : std::nullopt;
}

void Workshop::cancel(int run) {
  const auto taken = runs_.extract(run);
  if (taken.empty()) return;
  if (const pid_t process = taken.mapped().process; process != 0) {
    ::kill(process, SIGKILL);
    while (::waitpid(process, nullptr, 0) < 0 && errno == EINTR) continue;
  }
  remove_tree(taken.mapped().work.folder);
  start_waiting();
}

void Workshop::forget_oldest() {
  if (runs_.size() > kMostRuns) cancel(runs_.begin()->first);
  if (parts_.size() <= kMostParts) return;
  const auto oldest = parts_.extract(parts_.begin());
  std::vector<int> its_runs;
  for (const auto& [number, run] : runs_)
    if (run.part == oldest.key()) its_runs.push_back(number);
  for (const int run : its_runs) cancel(run);
  remove_tree(oldest.mapped().cache);
  discard(oldest.mapped().input);
}

void Workshop::reap() {
  int status = 0;
  for (pid_t ended = 0; (ended = ::waitpid(-1, &status, WNOHANG)) > 0;)
    for (auto& [number, run] : runs_) {
      if (run.process != ended) continue;
      run.process = 0;
      run.is_done = status == 0;
      if (!run.is_done) record_fault(run.work, WIFSIGNALED(status) ? ::strsignal(WTERMSIG(status)) : "internal error");
    }
  start_waiting();
}

void Workshop::start_waiting() {
  auto working = std::ranges::count_if(runs_, [](const auto& entry) { return entry.second.process != 0; });
  for (auto& entry : runs_) {
    Run& run = entry.second;
    if (!run.waits || working++ >= most_at_once()) continue;
    run.waits = false;
    try {
      run.process = start_child([&] {
        for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGCHLD}) std::signal(signal, SIG_DFL);
        ::closefrom(STDERR_FILENO + 1);
        do_work(run.work);
        return 0;
      });
    } catch (const std::system_error& error) {
      record_fault(run.work, error.code().message());
    }
  }
}

}  // namespace trueup::cli::serve
