#pragma once

#include <sys/types.h>

#include <map>
#include <optional>

#include "serve/work.hpp"

namespace trueup::cli::serve {

/// The parts that were opened and their conversions, each in a process of its own. The oldest are forgotten, and all
/// their files go with it.
class Workshop {
 public:
  Workshop();
  ~Workshop();
  Workshop(const Workshop&) = delete;
  Workshop& operator=(const Workshop&) = delete;

  /// Where an upload may be put, alone in a new folder. Of the name only what is safe in a file's is kept.
  std::filesystem::path place_for(std::string name);
  /// Deletes an upload that is no part.
  void discard(const std::filesystem::path& upload) const;

  int add_part(const std::filesystem::path& input);
  bool has_part(int part) const { return parts_.contains(part); }

  /// Returns the number of a run, which is an earlier one if that did the same.
  int start(int part, Settings settings);
  /// Where a run's files are; nothing if there is no such run.
  std::optional<std::filesystem::path> folder_of(int run) const;
  /// Forgets a run, at whatever stage it is.
  void cancel(int run);

  /// To be called when a child has ended.
  void reap();

 private:
  struct Run {
    int part = 0;
    Work work;
    pid_t process = 0;  ///< While it works.
    bool waits = true;
    bool is_done = false;  ///< Its process ended by itself.
  };

  std::filesystem::path new_folder();
  void forget_oldest();
  void start_waiting();

  std::filesystem::path home_;
  int count_ = 0;
  std::map<int, Work> parts_;  ///< Their inputs and caches.
  std::map<int, Run> runs_;
};

}  // namespace trueup::cli::serve
