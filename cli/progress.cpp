#include "progress.hpp"

#include <unistd.h>

#include <cstdio>
#include <cstdlib>

namespace trueup::cli {
namespace {

/// Often enough to show that a long stage is still at work.
constexpr std::chrono::milliseconds kRedrawInterval{200};
constexpr const char* kWipeLine = "\r\033[K";

}  // namespace

bool Progress::can_be_shown() {
  const char* terminal = std::getenv("TERM");
  return ::isatty(STDERR_FILENO) == 1 && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

Progress::Progress() : ticker_([this] { keep_alive(); }) {}

Progress::~Progress() {
  {
    const std::lock_guard lock(mutex_);
    finished_ = true;
  }
  finishing_.notify_one();
  ticker_.join();
  std::fputs(kWipeLine, stderr);
}

void Progress::start(std::string_view stage) {
  const std::lock_guard lock(mutex_);
  stage_ = stage;
  draw();
}

void Progress::print(const std::string& lines) {
  const std::lock_guard lock(mutex_);
  std::fprintf(stderr, "%s%s", kWipeLine, lines.c_str());
  draw();
}

void Progress::keep_alive() {
  std::unique_lock lock(mutex_);
  while (!finishing_.wait_for(lock, kRedrawInterval, [this] { return finished_; })) draw();
}

void Progress::draw() const {
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - began_;
  std::fprintf(stderr, "%s%5.1f s  %s", kWipeLine, elapsed.count(), stage_.c_str());
}

}  // namespace trueup::cli
