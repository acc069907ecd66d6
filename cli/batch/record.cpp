#include "batch/record.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "trueup/error.hpp"
#include "trueup/output.hpp"

namespace trueup::cli {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

constexpr int kRecordFormat = 1;
constexpr std::array<std::string_view, 7> kStatuses{"done",         "flawed",  "bad_input", "time_limit",
                                                    "memory_limit", "crashed", "unwritten"};

/// FNV-1a, which unlike std::hash is the same in every build.
std::string digest(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
  return fmt::format("{:016x}", hash);
}

[[noreturn]] void fail(const fs::path& folder, const std::string& cause) {
  throw OutputError(fmt::format("{}: cannot be written: {}", folder.string(), cause));
}

}  // namespace

std::string_view to_string(PartStatus status) { return kStatuses.at(static_cast<size_t>(status)); }

std::string to_json(const Record& record) {
  Json json = {{"format", kRecordFormat},
               {"stamp", record.stamp},
               {"status", to_string(record.status)},
               {"message", record.message},
               {"outputs", record.suffixes},
               {"seconds", record.seconds},
               {"limits", {{"seconds", record.limits.seconds}, {"megabytes", record.limits.megabytes}}}};
  const auto finite = [](double value) { return std::isfinite(value) ? value : 0; };
  if (const auto& figures = record.figures)
    json["figures"] = {{"faces", figures->faces},
                       {"analytic_share", finite(figures->analytic_share)},
                       {"holes", figures->holes},
                       {"deviation", finite(figures->deviation)}};
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::optional<Record> read_record(const fs::path& path) try {
  std::ifstream file(path);
  if (!file) return std::nullopt;
  const Json json = Json::parse(file);
  const auto* status = std::ranges::find(kStatuses, json.at("status").get<std::string>());
  if (json.at("format") != kRecordFormat || status == kStatuses.end()) return std::nullopt;
  Record record{.stamp = json.at("stamp"),
                .status = static_cast<PartStatus>(status - kStatuses.begin()),
                .message = json.at("message"),
                .suffixes = json.at("outputs"),
                .seconds = json.at("seconds"),
                .limits = {json.at("limits").at("seconds"), json.at("limits").at("megabytes")}};
  if (const auto found = json.find("figures"); found != json.end())
    record.figures = {found->at("faces"), found->at("analytic_share"), found->at("holes"), found->at("deviation")};
  return record;
} catch (const Json::exception&) {
  return std::nullopt;
}

BatchState::BatchState(const BatchCommand& command) : command_(command), folder_(command.output / ".trueup-batch") {
  const fs::path& constraints = command.each.constraints;
  options_ = digest(fmt::format("{}\n{}", fmt::join(command.shaping, " "),
                                constraints.empty() ? "" : read_constraints(constraints).text));
  if (std::error_code error; fs::create_directories(folder_, error), error) fail(command.output, error.message());
  lock_ = ::open((folder_ / "lock").c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, DEFFILEMODE);
  if (lock_ < 0) fail(command.output, std::generic_category().message(errno));
  // The parts' processes do not inherit this kind of lock, so it ends with a killed batch at once.
  if (::lockf(lock_, F_TLOCK, 0) != 0 && (errno == EAGAIN || errno == EACCES)) {
    ::close(lock_);
    fail(command.output, "another batch is writing to it");
  }
}

BatchState::~BatchState() { ::close(lock_); }

PartJob BatchState::job_for(const BatchPart& part) const {
  const fs::path input = command_.input / part.input;
  struct stat file = {};
  ::stat(input.c_str(), &file);
  return {part.input, input, command_.output / part.stem, folder_ / (digest(part.input.string()) + ".json"),
          fmt::format("{} {}.{} {}", file.st_size, file.st_mtim.tv_sec, file.st_mtim.tv_nsec, options_)};
}

bool BatchState::is_settled(const PartJob& job) const {
  const std::optional<Record> record = read_record(job.record);
  if (!record || record->stamp != job.stamp) return false;
  std::error_code ignored;
  switch (record->status) {
    case PartStatus::time_limit:
      return command_.limits.seconds <= record->limits.seconds;
    case PartStatus::memory_limit:
      return command_.limits.megabytes > 0 && command_.limits.megabytes <= record->limits.megabytes;
    // A bad input is refused at once, and may only have been out of reach.
    case PartStatus::bad_input:
    case PartStatus::crashed:
    case PartStatus::unwritten:
      return false;
    default:
      return std::ranges::all_of(record->suffixes,
                                 [&](const std::string& suffix) { return fs::exists(job.output(suffix), ignored); });
  }
}

void record_failure(const PartJob& job, PartStatus status, std::string message, const Limits& limits, double seconds) {
  const Record record{
      .stamp = job.stamp, .status = status, .message = std::move(message), .seconds = seconds, .limits = limits};
  write_outputs(std::array{Output{job.record, to_json(record)}});
}

}  // namespace trueup::cli
