#include "batch/batch_command.hpp"

#include <fmt/core.h>

#include <cstdio>

#include "batch/runner.hpp"
#include "batch/summary.hpp"
#include "modules/load.hpp"
#include "outputs.hpp"
#include "progress.hpp"
#include "trueup/error.hpp"

namespace trueup::cli {
namespace {

namespace fs = std::filesystem;

/// On a terminal, one line that is redrawn; elsewhere a line for each part. A part that is not done always gets one.
class BatchProgress {
 public:
  BatchProgress(int total, bool quiet) : total_(total), quiet_(quiet) {
    if (!quiet && Progress::can_be_shown()) line_.emplace();
  }

  void skip() { ++ended_; }

  void end(const PartJob& job) {
    const std::string count = fmt::format("{}/{}", ++ended_, total_);
    const Record record = read_record(job.record).value_or(Record{.status = PartStatus::unwritten});
    if (line_) line_->start(count + " parts");
    if (record.status == PartStatus::done && (quiet_ || line_)) return;
    const std::string text = fmt::format("{} {}: {}{}{}\n", count, job.name.string(), to_string(record.status),
                                         record.message.empty() ? "" : ": ", record.message);
    if (line_) {
      line_->print(text);
    } else {
      std::fputs(text.c_str(), stderr);
    }
  }

 private:
  int total_;
  bool quiet_;
  int ended_ = 0;
  std::optional<Progress> line_;
};

/// Returns how many were settled by an earlier run.
int convert_all(const BatchCommand& command, const BatchState& state, int total) {
  const std::unique_ptr<Runner> runner = command.scheduler.empty() ? local_runner(command) : dask_runner(command);
  BatchProgress progress(total, command.each.quiet);
  int settled = 0;
  PartWalker walker(command.input, command.output);
  while (const std::optional<BatchPart> part = walker.next()) {
    PartJob job = state.job_for(*part);
    if (state.is_settled(job)) {
      ++settled;
      progress.skip();
      continue;
    }
    while (!runner->has_room()) progress.end(runner->wait());
    std::error_code ignored;
    fs::remove(job.record, ignored);
    runner->start(std::move(job));
  }
  while (!runner->is_idle()) progress.end(runner->wait());
  return settled;
}

}  // namespace

ExitStatus run(const BatchCommand& command) {
  PartWalker census(command.input, command.output);
  int total = 0;
  while (census.next()) ++total;
  if (total == 0)
    throw InputError(fmt::format("{}: holds no mesh, cloud, STEP, IGES or drawing file", command.input.string()));
  load_occt();
  const BatchState state(command);
  const std::array summaries{Output{command.output / kSummaryName}, Output{command.output / kIndexName}};
  for (const Output& summary : summaries) check_writable(summary.path);

  const int settled = convert_all(command, state, total);
  const Tally tally = write_summaries(command, state);
  std::string text = fmt::format("parts      {}: {}\n", total, to_text(tally));
  if (settled > 0) text += fmt::format("kept       {} from an earlier run\n", settled);
  if (census.passed_over() > 0) text += fmt::format("left out   {} of other file types\n", census.passed_over());
  if (!command.each.quiet) print_summary(text, summaries);
  if (tally.upper_bound(PartStatus::flawed) != tally.end()) return ExitStatus::failed;
  return tally.contains(PartStatus::flawed) ? ExitStatus::flawed : ExitStatus::done;
}

}  // namespace trueup::cli
