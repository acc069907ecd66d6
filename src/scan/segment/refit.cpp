#include <set>
#include <utility>

#include "run/parallel.hpp"
#include "scan/segment/compete.hpp"

namespace trueup::scan {
namespace {

constexpr int kFitted = 600;
/// A region is narrow if more than this share of its samples are at its border.
constexpr double kNarrow = 0.3;
/// Surfaces that meet at a wider angle have an edge, which a scanner rounds over so many spacings.
constexpr double kSharpSine = 0.35;
constexpr double kRoundedWidth = 1.1;
/// The directions in which each primitive is curved, and what each gains from the rounding that reaches farther in.
constexpr std::array kArches{0, 1, 1, 2, 2};
constexpr double kArchGain = 0.25;
constexpr int kRingsBeyond = 2;
constexpr int kFewestToWeigh = 36;
/// Of a surface's mean square on the samples that it was fitted to.
constexpr double kHopeless = 4;

double share_at_rim(const Regions& regions, std::span<const int> samples) {
  return static_cast<double>(std::ranges::count_if(samples, [&](int i) { return !is_inner(regions, i); })) /
         count_of(samples);
}

/// A sample in or beside a region, and how it stands to the other faces there.
struct Witness {
  int sample = 0;
  std::vector<Offset> others;
};

std::vector<Witness> witnesses_about(const Regions& regions, int region, std::vector<int> ring) {
  const double share = std::min(1.0, 1.0 * kFitted / count_of(ring));
  std::set<int> found(ring.begin(), ring.end());
  for (int step = 0; step < kRingsBeyond; ++step)
    for (const int i : std::exchange(ring, {}))
      for (const int j : regions.samples.around(i))
        if (found.insert(j).second) ring.push_back(j);
  std::vector<Witness> witnesses;
  for (const int i : some_of(std::vector(found.begin(), found.end()), static_cast<int>(share * count_of(found)))) {
    Witness& witness = witnesses.emplace_back(Witness{i});
    for (const int r : regions.about(i, region))
      witness.others.push_back(offset_from(*regions.all[r].surface, regions.samples.points[i]));
  }
  return witnesses;
}

/// Whether a sample lies where the scanner would round the edge between a surface and another face.
bool is_in_rounded_edge(const Regions& regions, const Witness& witness, const Offset& own) {
  const double spacing = regions.samples.spacing;
  return std::ranges::any_of(witness.others, [&](const Offset& other) {
    const double sine = norm(cross(own.normal, other.normal));
    const auto [nearer, farther] = std::minmax({std::abs(own.distance), std::abs(other.distance)});
    return sine > kSharpSine && farther < kRoundedWidth * spacing * sine &&
           nearer < regions.noise.rounding * spacing * sine;
  });
}

/// What taking the nearer of two surfaces, so many standard deviations apart, takes off the mean square of mere noise.
double gain_from_choosing(double apart) {
  const double half = apart / 2;
  if (!(half < kInlier)) return 0;
  return 2 * apart *
         (std::exp(-square(half) / 2) / std::sqrt(kTurn) - half * std::erfc(half / std::numbers::sqrt2) / 2);
}

/// The sum of squares, with each sample on the face that suits it best. One in a rounded edge tells nothing.
double misfit_with(const Regions& regions, std::span<const Witness> witnesses, const Primitive& surface) {
  double sum = 0;
  for (const Witness& witness : witnesses) {
    const Offset own = offset_from(surface, regions.samples.points[witness.sample]);
    if (is_in_rounded_edge(regions, witness, own)) {
      sum += 1;
      continue;
    }
    double beside = INFINITY;
    for (const Offset& other : witness.others)
      if (std::abs(other.distance) < std::abs(beside))
        beside = std::copysign(1, dot(own.normal, other.normal)) * other.distance;
    const double scatter = regions.noise.scatter;
    sum += square(std::min({kInlier, std::abs(own.distance) / scatter, std::abs(beside) / scatter})) +
           gain_from_choosing(std::abs(own.distance - beside) / scatter);
  }
  return sum;
}

/// A narrow face's own samples mislead twice: rounded edges arch a chamfer, and a fillet that was taken for flat has
/// lost its sides to its neighbours. So each surface is weighed together with the faces beside it.
std::optional<Primitive> fit_between_neighbours(const Regions& regions, int r, const Hints& hints) {
  const Region& region = regions.all[r];
  const std::vector<int> some = some_of(region.members, kFitted);
  const double at_rim = share_at_rim(regions, some);
  if (at_rim < kNarrow || count_of(some) < kFewestToWeigh) return std::nullopt;

  const std::vector<Witness> witnesses = witnesses_about(regions, r, region.members);
  // The samples of its middle, those that are clear of its edges, and those too that it could win.
  std::array<std::vector<int>, 3> fitted;
  for (const Witness& witness : witnesses) {
    const int i = witness.sample;
    const Offset own = offset_from(*region.surface, regions.samples.points[i]);
    const bool is_own = regions.labels[i] == r;
    const bool goes_on =
        regions.has_surface(regions.labels[i]) &&
        norm(
            cross(own.normal, offset_from(*regions.all[regions.labels[i]].surface, regions.samples.points[i]).normal)) <
            kSharpSine;
    if (is_own && is_inner(regions, i)) fitted[0].push_back(i);
    if (is_in_rounded_edge(regions, witness, own)) continue;
    if (is_own) fitted[1].push_back(i);
    if (goes_on) fitted[2].push_back(i);
  }
  if (4 * fitted[2].size() < 5 * fitted[1].size()) fitted[2].clear();
  const Fitter pricer(regions.samples, regions.noise, some, region.members.size());
  std::pair<double, std::optional<Primitive>> best{INFINITY, std::nullopt};
  for (const std::vector<int>& samples : fitted) {
    if (2 * count_of(samples) < kFewestToWeigh) continue;
    for (Fit fit : regions.fitter(samples, kFitted / 2).offers(hints, region.surface)) {
      if (!(fit.cost < kHopeless)) continue;
      fit.cost = misfit_with(regions, witnesses, fit.surface) / count_of(some);
      fit.cost += kArches[fit.surface.index()] * kArchGain * at_rim;
      if (const double score = pricer.score(fit); score < best.first) best = {score, fit.surface};
    }
  }
  return best.second;
}

/// Notes how a region stands now. A small one is chosen twice, since its neighbours' hints improve in between.
void note_changes(Region& region, int neighbours) {
  constexpr double kSlightChange = 0.03;
  constexpr int kWide = 2000;
  const int members = count_of(region.members);
  if (std::abs(members - region.chosen.members) > kSlightChange * members ||
      (members < kWide && neighbours != region.chosen.neighbours))
    region.chosen = {members, neighbours};
  region.is_settled = ++region.chosen.times > (members < kWide ? 2 : 1);
}

}  // namespace

void refit(Regions& regions) {
  constexpr size_t kMainAxes = 3;
  Hints main;
  const std::vector<int> order = regions.smallest_first();
  // A small face would take its own axis for a hint, and never leave it.
  constexpr double kLeastShare = 0.005;
  for (auto r = order.rbegin(); r != order.rend() && main.axes.size() < kMainAxes; ++r)
    if (const auto axis = axis_of(*regions.all[*r].surface);
        axis && count_of(regions.all[*r].members) > kLeastShare * regions.samples.count())
      main.add(*axis, regions.samples.spacing / 2);
  regions.main_axes = std::move(main.axes);
  const auto neighbours = regions.neighbours();
  for (int r = 0; r < regions.count(); ++r) note_changes(regions.all[r], count_of(neighbours[r]));
  std::vector<std::optional<Primitive>> surfaces(regions.all.size());
  parallel_for(regions.count(), [&](int r) {
    const Region& region = regions.all[r];
    surfaces[r] = region.surface;
    if (!region.surface || region.members.size() < 3 || region.is_settled) return;
    std::vector<int> larger;
    for (const auto& [other, links] : neighbours[r])
      if (regions.all[other].members.size() > region.members.size()) larger.push_back(other);
    const Hints hints = regions.hints_from(std::move(larger));
    if (const auto narrow = regions.noise.rounding > 0 ? fit_between_neighbours(regions, r, hints) : std::nullopt) {
      surfaces[r] = narrow;
      return;
    }
    const std::vector<int> fitted = some_of(core_of(regions, r), kFitted);
    const Fitter fitter(regions.samples, regions.noise, fitted, region.members.size(), share_at_rim(regions, fitted));
    surfaces[r] = fitter.simplest(hints, region.surface).surface;
  });
  for (int r = 0; r < regions.count(); ++r) regions.all[r].surface = surfaces[r];
}

}  // namespace trueup::scan
