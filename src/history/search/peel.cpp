#include "history/search/peel.hpp"

#include "history/search/prune.hpp"
#include "history/search/tapers.hpp"
#include "run/parallel.hpp"

namespace trueup::history {
namespace {

using Aim = Proposer::Aim;

struct Offer {
  Candidate candidate;
  Proposer* from = nullptr;
  double score = 0;
};

bool is_hole(const Target& target, const Candidate& candidate) {
  const Tool& tool = candidate.tool;
  const auto is_bore = [&](FaceId id) {
    const Face& face = target.solid().faces[id];
    return face.reversed && !face.is_flat();
  };
  return tool.cuts && candidate.splits == 0 && candidate.tool.waste < 1 && std::ranges::any_of(tool.faces, is_bore) &&
         bounds_of(tool.profile).low.x < target.clearance();
}

}  // namespace

void Peeler::State::add_proposers(const std::vector<SweepCandidate>& candidates) {
  std::vector<std::optional<Proposer>> made(candidates.size());
  parallel_for(count_of(candidates), [&](int i) { made[i].emplace(progress, candidates[i]); });
  for (std::optional<Proposer>& proposer : made) proposers.push_back(std::move(*proposer));
}

bool Peeler::State::take(const Candidate& candidate, Proposer* from) {
  const Tool& tool = candidate.tool;
  const std::map<FaceId, int> pairs = progress.pairs_in(tool);
  const bool is_stale = !std::ranges::all_of(tool.faces, [&](FaceId face) { return pairs.contains(face); });
  const std::vector<Vec3> objections =
      is_stale ? std::vector<Vec3>{} : progress.target().objections_to(tool, progress.tools());
  if (is_stale || !objections.empty()) {
    if (from != nullptr) from->learn(progress, tool, objections);
    return false;
  }
  progress.take(tool);
  for (Proposer& proposer : proposers) proposer.follow(progress, tool);
  return true;
}

bool Peeler::State::take_holes(Budget& budget) {
  bool took = false;
  for (Proposer& proposer : proposers) {
    std::vector<Candidate> holes = proposer.propose(progress, {}, Aim::whole_faces, 0, budget);
    std::erase_if(holes, [&](const Candidate& candidate) { return !is_hole(progress.target(), candidate); });
    std::ranges::stable_sort(holes, std::greater{}, [](const Candidate& hole) { return Strategy{}.score(hole); });
    for (const Candidate& hole : holes) took |= take(hole, &proposer);
  }
  return took;
}

/// Takes all that are as good as the best, such as the members of a pattern. False if there are none.
bool Peeler::State::take_best(const Strategy& strategy, Budget& budget) {
  /// A tool that makes whole faces and scores this much is not held against those that make parts.
  constexpr double kGoodEnough = 0.3;
  constexpr double kPutOff = 0.05;
  const auto is_swept = [&](FaceId face) {
    return std::ranges::count(proposers[*strategy.focus].lattice().drafting().natives, face) > 0;
  };
  const bool is_focused = strategy.focus && !std::ranges::all_of(progress.open_faces(), is_swept);
  const auto is_put_off = [&](const Candidate& candidate) {
    return is_focused && (candidate.tool.waste >= 1 || candidate.splits > 0) &&
           std::ranges::all_of(candidate.tool.faces, is_swept);
  };
  std::vector<Offer> offers;
  double best = 0;
  const auto offer = [&](Candidate candidate, Proposer* from) {
    const double score = strategy.score(candidate) * (is_put_off(candidate) ? kPutOff : 1);
    best = std::max(best, score);
    if (score > 0) offers.push_back({std::move(candidate), from, score});
  };
  for (const Tool& taper : tapers) {
    Candidate candidate{taper};
    progress.credit(candidate, progress.pairs_in(taper));
    if (candidate.gain > 0 && progress.target().objections_to(taper, progress.tools()).empty())
      offer(candidate, nullptr);
  }
  for (const Aim aim : {Aim::whole_faces, Aim::parts_of_faces, Aim::filling}) {
    if (best > (aim == Aim::filling ? 0 : (aim == Aim::whole_faces ? INFINITY : kGoodEnough))) break;
    for (Proposer& proposer : proposers)
      for (Candidate& candidate : proposer.propose(progress, strategy, aim, kAsGood * best, budget))
        offer(std::move(candidate), &proposer);
  }
  std::erase_if(offers, [&](const Offer& one) { return one.score < kAsGood * best; });
  std::ranges::stable_sort(offers, std::greater{}, &Offer::score);
  for (const Offer& one : offers) {
    const bool is_first = &one == offers.data();
    if (!is_first && (one.candidate.tool.faces.empty() || one.candidate.splits != offers[0].candidate.splits ||
                      std::abs(one.candidate.tool.volume() / offers[0].candidate.tool.volume() - 1) > 1 - kAsGood))
      continue;
    budget.spend(count_of(progress.target().witnesses()));
    const std::vector<Lattice::Content> before =
        one.candidate.tool.faces.empty() ? one.from->lattice().contents() : std::vector<Lattice::Content>{};
    if (!take(one.candidate, one.from)) {
      if (is_first) break;
    } else if (!before.empty() && before == one.from->lattice().contents()) {
      return false;
    }
  }
  return !offers.empty();
}

Peeler::Peeler(const Target& target, Budget& budget) : start_{Progress(target)} {
  start_.add_proposers(revolutions_for(target, start_.progress.open_faces()));
  while (start_.take_holes(budget) && !budget.is_spent()) {
  }
  start_.proposers.clear();
  const std::vector<FaceId> open = start_.progress.open_faces();
  std::vector<SweepCandidate> candidates = extrusions_for(target, open.empty() ? target.faces() : open);
  std::ranges::move(revolutions_for(target, open), std::back_inserter(candidates));
  start_.add_proposers(candidates);
  start_.tapers = find_tapers(target);
}

std::vector<int> Peeler::foci() const {
  std::vector<std::pair<int, int>> walls;
  for (int i = 0; i < count_of(start_.proposers); ++i)
    if (const Lattice& lattice = start_.proposers[i].lattice(); !lattice.motion().revolves)
      walls.emplace_back(-count_of(lattice.drafting().natives), i);
  std::ranges::sort(walls);
  std::vector<int> all;
  all.reserve(walls.size());
  for (const auto& entry : walls) all.push_back(entry.second);
  return all;
}

Recipe Peeler::peel(const Strategy& strategy, Budget& budget) const {
  State state = start_;
  const size_t most_tools = 8 + state.progress.target().faces().size();
  bool is_stuck = false;
  while (!is_stuck && !budget.is_spent() && state.progress.tools().size() < most_tools)
    is_stuck = !state.take_best(strategy, budget);
  const Progress& progress = state.progress;
  Recipe recipe{{progress.tools().rbegin(), progress.tools().rend()}, progress.open_faces()};
  recipe.has_gaps = progress.material_left() > 0;
  recipe.tools = pruned(std::move(recipe.tools), progress.target());
  for (const Tool& tool : recipe.tools) recipe.waste += tool.waste;
  return recipe;
}

}  // namespace trueup::history
