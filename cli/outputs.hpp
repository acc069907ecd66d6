#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "exit_status.hpp"
#include "trueup/constraints.hpp"
#include "trueup/output.hpp"

namespace trueup::cli {

struct Destination {
  std::string_view option;
  std::filesystem::path path;
};

/// Throws std::invalid_argument if an output is an input or another output, InputError if an input is missing, and
/// OutputError if an output cannot be written. Empty inputs are passed over.
void check_destinations(std::span<const Destination> outputs, std::span<const std::filesystem::path> inputs);

std::filesystem::path without_gz(std::filesystem::path path);

/// An input's path without its extension, or both of them if it is packed.
std::filesystem::path stem_of(const std::filesystem::path& input);

/// To standard error if an output goes to standard output.
void print_summary(std::string text, std::span<const Output> outputs);

/// Says why a result is not what was asked for, unless that is empty.
ExitStatus report_flaw(const std::filesystem::path& input, const std::string& flaw);

/// What --strict has against these; empty if none was rejected.
std::string flaw_of(std::span<const ConstraintReport> constraints);

/// The files that a command was asked for, checked before the work starts.
template <class Result>
class Outputs {
 public:
  struct Request {
    std::string_view option;
    std::filesystem::path path;  ///< Empty if it is not wanted.
    std::string (*render)(const Result&);
    bool (*is_there)(const Result&) = nullptr;  ///< Null if every result has it.
  };

  Outputs(std::vector<Request> requests, const std::vector<std::filesystem::path>& inputs)
      : requests_(std::move(requests)) {
    std::erase_if(requests_, [](const Request& request) { return request.path.empty(); });
    std::vector<Destination> destinations;
    destinations.reserve(requests_.size());
    for (const Request& request : requests_) destinations.push_back({request.option, request.path});
    check_destinations(destinations, inputs);
  }

  std::vector<Output> render(const Result& result) const {
    std::vector<Output> outputs;
    outputs.reserve(requests_.size());
    for (const Request& request : requests_)
      if (request.is_there == nullptr || request.is_there(result))
        outputs.push_back({request.path, request.render(result)});
    return outputs;
  }

  void write(const Result& result, bool quiet) const {
    const std::vector<Output> outputs = render(result);
    write_outputs(outputs);
    if (!quiet) print_summary(to_text(result), outputs);
  }

 private:
  std::vector<Request> requests_;
};

}  // namespace trueup::cli
