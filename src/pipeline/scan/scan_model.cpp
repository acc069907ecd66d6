#include "pipeline/scan/scan_model.hpp"

namespace trueup {
namespace {

std::vector<Vec3> places_of(std::span<const Flaw> flaws) {
  std::vector<Vec3> places;
  for (const Flaw& flaw : flaws) {
    if (flaw.harm == Flaw::Harm::unchecked || !flaw.face) continue;
    places.push_back(flaw.place);
    places.insert(places.end(), flaw.on_edges.begin(), flaw.on_edges.end());
  }
  return places;
}

/// Lower is better: the worst harm, and then the faces, since each that fell back left many facets.
std::pair<int, size_t> rank_of(const ScanModel& model) {
  const Built& solid = *model.body.solid;
  return {solid.flaws.empty() ? INT32_MIN : -static_cast<int>(solid.flaws[0].harm),
          solid.part.faces.size() + solid.flaws.size()};
}

}  // namespace

ScanModel::ScanModel(ClosedScan& reading, std::span<const Vec3> points, const Task& task)
    : tessellation(reading.patched(task)),
      precision(reading.precision),
      measurements(place_measurements(points, reading.found.sample_of, reading.found.regions,
                                      reading.found.sample_mesh.sample_of, reading.regions)),
      support(support_of(reading.regions, measurements)),
      shares_seen(scan::shares_seen(reading.regions, reading.measured)) {
  UserConstraints none({});
  body = build(task, none);
}

void ScanModel::obey_statements(const Task& task) {
  if (!task.user_constraints.empty()) body = build(task, task.user_constraints);
}

Body ScanModel::build(const Task& task, UserConstraints& user_constraints) const {
  const Job job{.mesh = tessellation.mesh,
                .precision = precision,
                .product = task.product,
                .clock = task.clock,
                .view = task.options.align ? std::nullopt : std::optional(View{}),
                .measured = &support};
  return make_body(job, tessellation.segmentation, nullptr, task.options, user_constraints);
}

std::unique_ptr<ScanModel> with_flaws_patched(std::unique_ptr<ScanModel> best, ClosedScan& reading, const Task& task) {
  constexpr std::array kRings{3, 5, 7};
  /// With more, it is wrong all over.
  constexpr size_t kMostFlaws = 100;
  constexpr double kCast = 0.1;  // the share of the scan that is free-form
  std::vector<Flaw> flaws = best->body.solid->flaws;
  const auto build_again = [&] {
    auto next = std::make_unique<ScanModel>(reading, best->measurements.points, task);
    flaws = next->body.solid->flaws;
    if (rank_of(*next) < rank_of(*best)) best = std::move(next);
  };
  if (!places_of(flaws).empty() && reading.regions.noise.rounding > 0 && reading.free_form_share() > kCast &&
      !task.clock.deadline().has_passed() && reading.keep_bores_and_crisp_faces())
    build_again();
  size_t before = kMostFlaws;
  for (const int rings : kRings) {
    const std::vector<Vec3> places = places_of(flaws);
    if (places.empty() || flaws.size() >= before || reading.gaps.open_edges > 0 || task.clock.deadline().has_passed())
      break;
    reading.patch(places, rings);
    before = flaws.size();
    build_again();
  }
  return best;
}

}  // namespace trueup
