#pragma once

#include <memory>

#include "batch/record.hpp"

namespace trueup::cli {

/// Converts several parts at once. Each ends with its record written.
class Runner {
 public:
  virtual ~Runner() = default;

  virtual bool has_room() const = 0;
  virtual bool is_idle() const = 0;
  virtual void start(PartJob job) = 0;
  /// Until one of those that were started has ended.
  virtual PartJob wait() = 0;
};

/// A process for each part, which ends with the batch.
std::unique_ptr<Runner> local_runner(const BatchCommand& command);

/// Hands the parts to the Python package, which sends them to a Dask cluster.
std::unique_ptr<Runner> dask_runner(const BatchCommand& command);

}  // namespace trueup::cli
