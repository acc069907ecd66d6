#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "batch/batch_command.hpp"
#include "batch/parts.hpp"

namespace trueup::cli {

enum class PartStatus { done, flawed, bad_input, time_limit, memory_limit, crashed, unwritten };

std::string_view to_string(PartStatus status);

/// What became of a part. The records are all the state that a batch has.
struct Record {
  std::string stamp;
  PartStatus status = PartStatus::done;
  std::string message;
  std::vector<std::string> suffixes;  ///< Of its outputs' names.
  std::optional<PartFigures> figures;
  double seconds = 0;
  Limits limits;

  bool has_result() const { return status <= PartStatus::flawed; }
};

std::string to_json(const Record& record);

/// None if the file is missing or damaged.
std::optional<Record> read_record(const std::filesystem::path& path);

/// A part, and where its files are.
struct PartJob {
  std::filesystem::path name;  ///< Within the input folder.
  std::filesystem::path input;
  std::filesystem::path stem;
  std::filesystem::path record;
  std::string stamp;  ///< Changes with the input and with the options.

  std::filesystem::path output(std::string_view suffix) const { return std::filesystem::path(stem) += suffix; }
};

/// The folder of a batch's records. While this lives, no other batch can write to the same output folder.
class BatchState {
 public:
  /// Makes the folders. Throws OutputError, or InputError if the constraints are bad.
  explicit BatchState(const BatchCommand& command);
  BatchState(const BatchState&) = delete;
  BatchState& operator=(const BatchState&) = delete;
  ~BatchState();

  PartJob job_for(const BatchPart& part) const;
  /// Whether an earlier run got as far with this part as another would.
  bool is_settled(const PartJob& job) const;

 private:
  const BatchCommand& command_;
  std::filesystem::path folder_;
  std::string options_;
  int lock_ = -1;
};

/// Records a part that got no result. Throws OutputError.
void record_failure(const PartJob& job, PartStatus status, std::string message, const Limits& limits, double seconds);

}  // namespace trueup::cli
