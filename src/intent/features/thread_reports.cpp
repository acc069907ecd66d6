#include "intent/features/thread_reports.hpp"

namespace trueup::intent {
namespace {

/// With as few decimals as stay this near.
double shortened(double value, double precision) {
  double scale = 1;
  while (std::abs(std::round(value * scale) / scale - value) > precision) scale *= 10;
  return std::round(value * scale) / scale;
}

/// An outer thread starts at its foot, as a boss does, and an inner one at its mouth, as a hole does.
bool starts_low(const Part& part, const Thread& thread) {
  const double beyond_middle = (thread.low + thread.high) / 2 - thread.screw.height(mean_of<Vec3>(part.mesh.vertices));
  if (std::abs(beyond_middle) < thread.pitch() / 2) return dot(thread.screw.axis.direction, kAskew) > 0;
  return (beyond_middle > 0) != thread.form.internal;
}

bool are_similar(const FeatureReport& a, const FeatureReport& b) {
  return a.sizes == b.sizes && a.thread->internal == b.thread->internal &&
         a.thread->left_handed == b.thread->left_handed && a.thread->starts == b.thread->starts;
}

}  // namespace

std::vector<FeatureReport> report_threads(const Part& part, std::span<const Thread> threads, const View& view) {
  const double precision = part.precision.loose / 4;
  std::vector<FeatureReport> reports;
  for (const Thread& thread : threads) {
    const bool is_low = starts_low(part, thread);
    const double length = thread.high - thread.low;
    reports.push_back({.id = thread.name,
                       .type = FeatureType::thread,
                       .origin = view.point(thread.at(is_low ? thread.low : thread.high)),
                       .axis = view.direction((is_low ? 1 : -1) * thread.screw.axis.direction),
                       .sizes = {{"pitch", shortened(thread.pitch(), precision * thread.pitch() / length)},
                                 {"major_diameter", shortened(2 * thread.major_radius, 2 * precision)},
                                 {"minor_diameter", shortened(2 * thread.minor_radius, 2 * precision)},
                                 {"length", shortened(length, precision)}},
                       .thread = thread.form});
    reports.back().similar =
        std::ranges::find_if(reports, [&](const FeatureReport& one) { return are_similar(one, reports.back()); })->id;
  }
  return reports;
}

}  // namespace trueup::intent
