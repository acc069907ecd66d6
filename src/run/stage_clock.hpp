#pragma once

#include <algorithm>
#include <chrono>
#include <string_view>
#include <vector>

#include "run/budget.hpp"
#include "trueup/convert.hpp"

namespace trueup {

/// Announces stages and adds up their times. A stage may come up more than once.
class StageClock {
 public:
  explicit StageClock(const ConvertOptions& options) : options_(options), deadline_(options.time_limit) {}

  const Deadline& deadline() const { return deadline_; }

  void start(std::string_view stage) {
    charge();
    current_ = std::ranges::find(times_, stage, &StageTime::stage) - times_.begin();
    if (current_ == times_.size()) times_.push_back({std::string(stage)});
    if (options_.on_stage) options_.on_stage(stage);
  }

  std::vector<StageTime> stop() {
    charge();
    return times_;
  }

 private:
  using Clock = std::chrono::steady_clock;

  void charge() {
    const Clock::time_point now = Clock::now();
    if (!times_.empty()) times_[current_].seconds += std::chrono::duration<double>(now - since_).count();
    since_ = now;
  }

  const ConvertOptions& options_;
  Deadline deadline_;
  std::vector<StageTime> times_;
  size_t current_ = 0;
  Clock::time_point since_;
};

}  // namespace trueup
