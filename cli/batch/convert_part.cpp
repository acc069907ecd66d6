#include "batch/convert_part.hpp"

#include <fmt/core.h>

#include <chrono>

#include "trueup/drawing.hpp"
#include "trueup/error.hpp"

namespace trueup::cli {
namespace {

namespace fs = std::filesystem;

/// Options that do not apply to a drawing are left out for one.
ConvertCommand command_for(const PartJob& job, const BatchCommand& batch) {
  const bool solid = !is_drawing(job.input);
  const auto output = [&](bool wanted, const char* suffix) { return wanted ? job.output(suffix) : fs::path(); };
  ConvertCommand command = batch.each;
  command.input = job.input;
  command.step = job.output(solid ? ".trueup.step" : ".trueup.dxf");
  command.json = output(batch.json, ".trueup.json");
  command.html = output(solid && batch.html, ".trueup.html");
  command.labels = output(solid && batch.labels, ".trueup.labels.txt");
  command.intent = output(solid && batch.intent, ".trueup.intent.txt");
  command.script = output(solid && batch.script, ".trueup.py");
  command.freecad = output(solid && batch.freecad, ".trueup.FCMacro");
  command.openscad = output(solid && batch.openscad, ".trueup.scad");
  if (!solid) command.constraints.clear();
  if (!solid) command.options.remove.clear();
  command.options.history &= solid;
  command.options.align &= solid;
  command.options.threads = 1;
  command.options.time_limit = batch.limits.seconds;
  command.quiet = true;
  return command;
}

/// The summary names the file beside the message.
std::string without_name(const std::string& message, const fs::path& input) {
  const std::string name = input.string() + ":";
  return message.starts_with(name)
             ? message.substr(std::min(message.size(), message.find_first_not_of(' ', name.size())))
             : message;
}

}  // namespace

void convert_part(const PartJob& job, const BatchCommand& command, const Limits& limits) {
  const auto start = std::chrono::steady_clock::now();
  const auto seconds = [&] { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(); };
  const auto fail = [&](PartStatus status, const std::string& message) {
    record_failure(job, status, without_name(message, job.input), limits, seconds());
  };
  try {
    std::error_code reported_later;
    fs::create_directories(job.stem.parent_path(), reported_later);
    Converted result = convert_file(command_for(job, command));
    Record record{job.stamp,      result.flaw.empty() ? PartStatus::done : PartStatus::flawed,
                  result.flaw,    {},
                  result.figures, seconds(),
                  limits};
    if (result.timed_out) {
      record.status = PartStatus::time_limit;
      record.message =
          fmt::format("took over {:g} s, and this is the best result by then; raise --time-limit", limits.seconds);
    }
    for (const Output& output : result.outputs)
      record.suffixes.push_back(output.path.string().substr(job.stem.string().size()));
    result.outputs.push_back({job.record, to_json(record)});
    write_outputs(result.outputs);
  } catch (const InputError& error) {
    fail(PartStatus::bad_input, error.what());
  } catch (const OutputError& error) {
    fail(PartStatus::unwritten, error.what());
  } catch (const std::bad_alloc&) {
    fail(PartStatus::memory_limit, "out of memory");
  } catch (const std::exception& error) {
    fail(PartStatus::crashed, error.what());
  }
}

}  // namespace trueup::cli
