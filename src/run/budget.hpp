#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

namespace trueup {

/// A time by which work should end. Only this can make two runs on one input differ.
class Deadline {
 public:
  Deadline() = default;
  /// So many seconds from now, or never.
  explicit Deadline(std::optional<double> seconds) : start_(Clock::now()), seconds_(seconds) {}

  std::optional<double> seconds_left() const {
    if (!seconds_) return std::nullopt;
    return *seconds_ - std::chrono::duration<double>(Clock::now() - start_).count();
  }
  Deadline later_by(double seconds) const {
    Deadline later = *this;
    if (seconds_) *later.seconds_ += seconds;
    return later;
  }
  bool has_passed() const { return seconds_left().value_or(1) <= 0; }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_;
  std::optional<double> seconds_;
};

/// The work that a stage may do, in steps that it counts itself. Past it, the stage hands on the best that it has.
class Budget {
 public:
  Budget() = default;
  explicit Budget(std::int64_t steps, const Deadline& deadline = {}) : left_(steps), deadline_(deadline) {}

  void spend(std::int64_t steps) { left_ -= steps; }
  bool covers(std::int64_t steps) const { return steps <= left_ && !deadline_.has_passed(); }
  bool is_spent() const { return !covers(1); }
  std::int64_t left() const { return left_; }
  const Deadline& deadline() const { return deadline_; }

  /// Lets `work` spend up to a share of what is left, so that later work still has some.
  template <class Work>
  void lend(double share, const Work& work) {
    const auto kept = static_cast<std::int64_t>((1 - share) * static_cast<double>(left_));
    left_ -= kept;
    work();
    left_ += kept;
  }

 private:
  std::int64_t left_ = INT64_MAX;
  Deadline deadline_;
};

}  // namespace trueup
