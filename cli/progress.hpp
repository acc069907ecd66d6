#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>

namespace trueup::cli {

/// One line on standard error with the current stage and the time so far. It is wiped at the end.
class Progress {
 public:
  /// Whether standard error is a terminal that can redraw a line.
  static bool can_be_shown();

  Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void start(std::string_view stage);
  /// Leaves whole lines above it.
  void print(const std::string& lines);

 private:
  void keep_alive();
  void draw() const;

  const std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  std::mutex mutex_;
  std::condition_variable finishing_;
  std::string stage_;
  bool finished_ = false;
  std::thread ticker_;  ///< Last, as it starts to use the others at once.
};

}  // namespace trueup::cli
