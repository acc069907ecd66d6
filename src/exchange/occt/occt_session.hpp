#pragma once

#include <functional>

#include "exchange/helper_process.hpp"
#include "exchange/serializer.hpp"
#include "run/parallel.hpp"
#include "trueup/vec.hpp"

namespace trueup {

/// Gives OpenCASCADE's globals their default values, whatever a host has set. Only for a helper process.
void reset_occt(int threads);

/// Sets up OpenCASCADE's STEP reader, so that each helper process need not. Only for a program that has no other use
/// for OpenCASCADE.
void prepare_occt();

/// As parallel_for, on OpenCASCADE's own threads, which a helper process can use.
void occt_parallel_for(int count, const std::function<void(int)>& work);

/// OpenCASCADE keeps its units and settings in globals, prints to the terminal, and may crash or hang on bad geometry.
/// So all use of it is work for a helper process. Nothing if that crashed, or was stopped after `seconds`.
template <class Work, class Result = std::invoke_result_t<Work>>
std::optional<Result> with_occt(const Work& work, std::optional<double> seconds = {}) {
  auto bytes = run_in_helper(
      [&, threads = threads_in_use()] {
        reset_occt(threads);
        Result result = work();
        Serializer serializer;
        serializer.carry(result);
        return std::move(serializer).bytes();
      },
      seconds);
  if (!bytes) return std::nullopt;
  Result result;
  Serializer(std::move(*bytes)).carry(result);
  return result;
}

Vec3 to_vec(const auto& xyz) { return {xyz.X(), xyz.Y(), xyz.Z()}; }

}  // namespace trueup
