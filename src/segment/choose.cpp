#include "segment/choose.hpp"

#include <queue>

#include "run/parallel.hpp"

namespace trueup {
namespace {

double score(const Regions& regions, const Region& region) {
  constexpr std::array kParameters{3, 5, 6, 4, 7};  // in the order of Primitive
  constexpr double kVerticesPerParameter = 0.4;
  // Between a sphere and a cone that share two circles, the cone is the usual design.
  const int parameters = std::holds_alternative<Sphere>(region.surface) ? 6 : kParameters[region.surface.index()];
  return count_of(regions.graph.vertices_of(region.facets)) - kVerticesPerParameter * parameters -
         0.01 * static_cast<double>(region.surface.index());
}

}  // namespace

int choose(Regions& regions, std::vector<Candidate> candidates,
           const std::function<bool(const Candidate&)>& is_credible) {
  std::priority_queue<std::pair<double, int>> queue;
  std::vector<double> scores(candidates.size());
  parallel_for(count_of(candidates), [&](int i) { scores[i] = score(regions, candidates[i].region); });
  for (int i = 0; i < count_of(candidates); ++i) queue.emplace(scores[i], -i);
  int claimed = 0;
  while (!queue.empty()) {
    Candidate candidate = std::move(candidates[-queue.top().second]);
    queue.pop();
    Region& region = candidate.region;
    const bool lost = std::erase_if(region.facets, [&](int f) { return !regions.is_free(f); }) > 0;
    auto pieces = regions.graph.components(region.facets);
    if (!lost && pieces.size() == 1) {
      if (!is_credible(candidate)) continue;

      regions.claim(std::move(region));
      ++claimed;
      continue;
    }
    for (std::vector<int>& piece : pieces) {
      Candidate rest{{region.surface, region.sense, std::move(piece)}};
      rest.evidence = evidence_for(regions, rest.region);
      // What is left of a candidate that lost is seldom right unless it still stands alone.
      if (rest.evidence < (lost ? Evidence::likely : Evidence::fitted)) continue;
      queue.emplace(score(regions, rest.region), -count_of(candidates));
      candidates.push_back(std::move(rest));
    }
  }
  return claimed;
}

}  // namespace trueup
