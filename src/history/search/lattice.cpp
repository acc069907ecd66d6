#include "history/search/lattice.hpp"

#include "run/parallel.hpp"

namespace trueup::history {

Lattice::Lattice(const Progress& progress, const SweepCandidate& candidate)
    : fixed_(fix(progress, candidate)), samples_(arrangement().cells().size()) {
  const Target& target = progress.target();
  std::vector<std::vector<Probe>> probes(samples_.size());
  parallel_for(count_of(samples_), [&](int cell) { sample(target, cell, probes[cell]); });
  for (const std::vector<Probe>& some : probes) probes_.insert(probes_.end(), some.begin(), some.end());
  for (const Tool& tool : progress.tools())
    if (tool.box.meets(fixed_->box)) decide(tool, target.tolerance());
  gather(progress);
}

std::shared_ptr<const Lattice::Fixed> Lattice::fix(const Progress& progress, const SweepCandidate& candidate) {
  const Target& target = progress.target();
  Drafting drafting = draft(target, candidate, progress.open_faces());
  Arrangement arrangement(drafting.guides, target.tolerance());
  Tool whole{candidate.motion, {{{{}, arrangement.box().low, arrangement.box().high}}}};
  whole.low = drafting.levels.front().height;
  whole.high = drafting.levels.back().height;
  whole.enclose();
  auto fixed =
      std::make_shared<Fixed>(Fixed{candidate.motion, std::move(drafting), std::move(arrangement), {}, whole.box});
  for (int w = 0; w < count_of(target.witnesses()); ++w)
    if (const auto place = progress.is_decided(w) ? std::nullopt : place_of(*fixed, target.witnesses()[w].point))
      fixed->entries.push_back({w, *place});
  return fixed;
}

std::optional<Lattice::Place> Lattice::place_of(const Fixed& fixed, const Vec3& point) {
  if (!fixed.box.contains(point)) return std::nullopt;
  const std::vector<Level>& levels = fixed.drafting.levels;
  const int cell = fixed.arrangement.locate(fixed.motion.section(point));
  if (cell == Arrangement::kOutside) return std::nullopt;
  const auto above = std::ranges::upper_bound(levels, fixed.motion.travel(point), {}, &Level::height);
  if (above == levels.begin() || above == levels.end()) return std::nullopt;
  return Place{cell, static_cast<int>(above - levels.begin()) - 1};
}

double Lattice::middle_of(int slab) const {
  return mix(drafting().levels[slab].height, drafting().levels[slab + 1].height, 0.481);
}

void Lattice::sample(const Target& target, int cell, std::vector<Probe>& probes) {
  const Arrangement::Cell& own = arrangement().cells()[cell];
  Content& content = samples_[cell];
  if (motion().revolves && own.point.x < 0) return;
  if (cell == Arrangement::kOutside || own.width < 1.5 * target.tolerance()) return;
  const std::vector<Level>& levels = drafting().levels;
  if (motion().revolves) {
    for (int slab = 0; slab + 1 < count_of(levels); ++slab)
      if (const Vec3 point = motion().at(own.point, middle_of(slab)); !target.is_excused(point))
        if (const auto is_air = target.is_air(point)) (*is_air ? content.air : content.material) |= Slabs{1} << slab;
    return;
  }
  for (const auto& [first, last, is_air] : target.stretches_along({motion().at(own.point, 0), motion().frame.z}))
    for (int slab = 0; slab + 1 < count_of(levels); ++slab) {
      const double low = std::max(first, levels[slab].height);
      const double high = std::min(last, levels[slab + 1].height);
      if (high - low < target.clearance()) continue;
      const bool fills = high - low > levels[slab + 1].height - levels[slab].height - target.clearance();
      const Vec3 point = motion().at(own.point, fills ? middle_of(slab) : (low + high) / 2);
      if (target.is_excused(point)) continue;
      if (fills) (is_air ? content.air : content.material) |= Slabs{1} << slab;
      if (!fills && high - low > 3 * target.clearance()) probes.push_back({point, {cell, slab}, is_air});
    }
}

std::span<const Lattice::Entry> Lattice::entries_of(const Target& target, FaceId face) const {
  const auto from = [&](int witness) {
    return std::ranges::lower_bound(fixed_->entries, witness, {}, &Entry::witness);
  };
  return {from(target[face].first_witness), from(target[face].end_witness)};
}

bool Lattice::holds_all_material(const Progress& progress) const {
  return std::ranges::count_if(fixed_->entries, [&](const Entry& entry) {
           return !is_in_air(entry.witness) && !progress.is_decided(entry.witness);
         }) == progress.material_left();
}

void Lattice::decide(const Tool& tool, double tolerance) {
  std::erase_if(probes_, [&](const Probe& probe) { return tool.holds(probe.point, tolerance); });
  const Box box = local_box(tool.box, motion().frame).grown(tolerance);
  const bool is_parallel = !motion().revolves && !tool.motion.revolves && tool.flare == 0 &&
                           norm(cross(tool.motion.frame.z, motion().frame.z)) < 1e-9;
  Slabs reached = all_slabs();
  for (int slab = 0; !motion().revolves && slab < high_level(all_slabs()); ++slab) {
    const double level = is_parallel ? tool.motion.travel(motion().at({}, middle_of(slab))) : middle_of(slab);
    if (is_parallel ? level < tool.low || level > tool.high : level < box.low.z || level > box.high.z)
      reached &= ~(Slabs{1} << slab);
  }
  for (int cell = 1; cell < count_of(samples_); ++cell) {
    const Vec2& point = arrangement().cells()[cell].point;
    Slabs left = (samples_[cell].material | samples_[cell].air) & reached;
    if (!motion().revolves && !box.contains(Vec3{point.x, point.y, box.low.z})) continue;
    while (left != 0) {
      const Slabs some = is_parallel ? left : Slabs{1} << low_level(left);
      if (tool.holds(motion().at(point, middle_of(low_level(left))), tolerance)) {
        samples_[cell].material &= ~some;
        samples_[cell].air &= ~some;
      }
      left &= ~some;
    }
  }
}

void Lattice::gather(const Progress& progress) {
  contents_ = samples_;
  const auto add = [&](const Place& place, bool is_air) {
    (is_air ? contents_[place.cell].air : contents_[place.cell].material) |= place.bit();
  };
  for (const Probe& probe : probes_) add(probe.place, probe.is_air);
  for (const auto& [witness, place] : fixed_->entries)
    if (!progress.is_decided(witness)) add(place, is_in_air(witness));
}

bool Lattice::follow(const Progress& progress, const Tool& tool) {
  if (!tool.box.grown(3 * progress.target().clearance()).meets(fixed_->box)) return false;
  decide(tool, progress.target().tolerance());
  gather(progress);
  return true;
}

void Lattice::learn(const Progress& progress, std::span<const Vec3> points, bool is_air) {
  for (const Vec3& point : points)
    if (const auto place = place_of(*fixed_, point)) probes_.push_back({point, *place, is_air});
  gather(progress);
}

}  // namespace trueup::history
