#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace trueup::cli::serve {

/// All that the user has asked of a part so far.
struct Settings {
  std::string units;  ///< As --units has it; empty for none.
  std::string constraints;
  std::vector<std::string> remove;

  friend bool operator==(const Settings&, const Settings&) = default;
};

/// Throws std::invalid_argument unless the file holds them as JSON.
Settings read_settings(const std::filesystem::path& path);

struct Work {
  std::filesystem::path input;
  Settings settings;
  std::filesystem::path cache;
  std::filesystem::path folder;  ///< Takes the results, and kStatus.
};

/// JSON with the `state`, which is "working", "shown" while only the history is missing, "done" or "failed"; and the
/// `stage`, the `error` and the `files`.
inline constexpr std::string_view kStatus = "status";

/// Converts, in a process that does nothing else. Each file appears whole.
void do_work(const Work& work);

}  // namespace trueup::cli::serve
