// A small mesh runs hundreds of loops that take some microseconds each, with little between them. A thread that sleeps
// misses those, so these stay awake between loops, and end with the conversion.
#include "run/parallel.hpp"

#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include "run/thread.hpp"

namespace trueup {
namespace {

/// For a few instructions, which are not worth a sleep.
class SpinLock {
 public:
  void lock() {
    while (is_held_.exchange(true, std::memory_order_acquire)) std::this_thread::yield();
  }
  void unlock() { is_held_.store(false, std::memory_order_release); }

 private:
  std::atomic<bool> is_held_ = false;
};

/// The calls of one parallel_for, which any thread may take.
class Loop {
 public:
  Loop(int count, const std::function<void(int)>& work, int threads)
      : work_(work), count_(count), step_(1 + count / (kStepsPerThread * threads)) {}

  bool has_calls_left() const { return next_ < count_; }

  void take_calls() {
    try {
      for (std::int64_t first = 0; (first = next_.fetch_add(step_)) < count_;)
        for (std::int64_t i = first; i < std::min(count_, first + step_); ++i) work_(static_cast<int>(i));
    } catch (...) {
      next_ = count_;
      if (!has_failed_.exchange(true)) error_ = std::current_exception();
    }
  }

  void throw_if_failed() const {
    if (error_) std::rethrow_exception(error_);
  }

  std::atomic<int> helpers = 0;

 private:
  static constexpr int kStepsPerThread = 128;

  const std::function<void(int)>& work_;
  std::int64_t count_;
  std::int64_t step_;
  std::atomic<std::int64_t> next_ = 0;
  std::atomic<bool> has_failed_ = false;
  std::exception_ptr error_;
};

class Team;
thread_local Team* own_team = nullptr;

/// The thread that makes it, and those that help with its loops for as long as it lasts.
class Team {
 public:
  explicit Team(int size) : size_(size), outer_(own_team) {
    [[maybe_unused]] static const int registered = ::pthread_atfork(nullptr, nullptr, go_on_alone);
    own_team = this;
    if (size > 1) first_helper_.emplace([this] { serve(2); });
  }
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team() {
    is_over_ = true;
    announce();
    first_helper_.reset();
    own_team = outer_;
  }

  int size() const { return size_; }

  void run(int count, const std::function<void(int)>& work) {
    Loop loop(count, work, size_);
    {
      const std::scoped_lock hold(lock_);
      open_.push_back(&loop);
    }
    announce();
    loop.take_calls();
    {
      const std::scoped_lock hold(lock_);
      std::erase(open_, &loop);
    }
    help_until([&] { return loop.helpers == 0; });
    loop.throw_if_failed();
  }

 private:
  /// A process that was forked from a team has none of its other threads, and must not start more.
  static void go_on_alone() {
    static std::optional<Team> alone;
    if (own_team != nullptr && own_team->size_ > 1) alone.emplace(1);
  }

  /// Each thread starts the next when it first sees work, so that a short job does not pay for many.
  void serve(int hired) {
    own_team = this;
    for (std::uint32_t seen = news_; !is_over_ && !has_work(); seen = news_) await_news(seen);
    std::optional<Thread> next;
    if (hired < size_ && !is_over_) next.emplace([this, hired] { serve(hired + 1); });
    help_until([&] { return is_over_.load(); });
  }

  bool has_work() {
    const std::scoped_lock hold(lock_);
    return std::ranges::any_of(open_, &Loop::has_calls_left);
  }

  /// The outermost loop that has calls left, since its calls are the longest.
  Loop* join_loop() {
    const std::scoped_lock hold(lock_);
    const auto loop = std::ranges::find_if(open_, &Loop::has_calls_left);
    if (loop == open_.end()) return nullptr;
    ++(*loop)->helpers;
    return *loop;
  }

  void help_until(const auto& is_done) {
    for (std::uint32_t seen = news_; !is_done(); seen = news_) {
      if (Loop* loop = join_loop()) {
        loop->take_calls();
        if (--loop->helpers == 0) announce();
      } else {
        await_news(seen);
      }
    }
  }

  void announce() {
    ++news_;
    news_.notify_all();
  }

  void await_news(std::uint32_t seen) const {
    constexpr std::chrono::microseconds kWakeful{2000};
    const auto bedtime = std::chrono::steady_clock::now() + kWakeful;
    while (news_ == seen && std::chrono::steady_clock::now() < bedtime) std::this_thread::yield();
    news_.wait(seen);
  }

  int size_;
  Team* outer_;
  SpinLock lock_;
  std::vector<Loop*> open_;              ///< The oldest first.
  std::atomic<std::uint32_t> news_ = 0;  ///< Changes when a loop opens or loses its last helper, and at the end.
  std::atomic<bool> is_over_ = false;
  std::optional<Thread> first_helper_;
};

}  // namespace

void parallel_for(int count, const std::function<void(int)>& work) {
  if (count <= 1 || threads_in_use() == 1) {
    for (int i = 0; i < count; ++i) work(i);
  } else if (own_team != nullptr) {
    own_team->run(count, work);
  } else {
    Team(count_cores()).run(count, work);
  }
}

int threads_in_use() { return own_team != nullptr ? own_team->size() : count_cores(); }

void with_threads(int threads, const std::function<void()>& work) {
  const int size = threads > 0 ? std::min(threads, threads_in_use()) : threads_in_use();
  std::optional<Team> team;
  if (own_team == nullptr || own_team->size() != size) team.emplace(size);
  work();
}

}  // namespace trueup
