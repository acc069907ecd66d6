#include "segment/candidates.hpp"

#include "geometry/direct_fit.hpp"
#include "geometry/index_set.hpp"
#include "geometry/refine.hpp"
#include "run/speculate.hpp"
#include "segment/grow.hpp"
#include "segment/seed_fit.hpp"
#include "segment/simplify.hpp"

namespace trueup {
namespace {

/// Vertices in a seed: a few more than the shape has parameters.
constexpr int kSmallSeed = 8;
constexpr int kTorusSeed = 12;
/// A facet with more vertices is most likely a planar face, and no seed takes it.
constexpr size_t kMostFacetVertices = 12;

/// Candidates may grow over so many facets for each one of a smooth region.
constexpr std::int64_t kMostGrowth = 200;

/// The candidates of a region with more facets would take much memory to keep.
constexpr size_t kMostRemembered = 50'000;

/// A ruled candidate may be one band of a torus, so it does not end the search for one.
enum Cover : std::uint8_t { kUncovered, kByStrip, kByPatch };

/// A long candidate would only be found again from each of its facets.
Cover cover_by(const Candidate& candidate) {
  const bool ruled = is_ruled(candidate.region.surface);
  if (candidate.evidence != Evidence::certain && !(ruled && candidate.region.facets.size() > kSmallSeed))
    return kUncovered;
  return ruled ? kByStrip : kByPatch;
}

std::uint32_t fingerprint(std::vector<int> facets) {
  std::sort(facets.begin(), facets.end());
  std::uint64_t hash = ~std::uint64_t{0};
  for (const int f : facets) hash = mixed(hash, f);
  return static_cast<std::uint32_t>(hash >> 32U);
}

/// Whether one of the facet's vertices has only free, smoothly joined facets around it.
bool has_inner_vertex(const Regions& regions, int f) {
  const SurfaceMesh& mesh = regions.graph.mesh;
  const double least = std::cos(regions.tolerances.widest_step);
  const auto is_inner = [&](int start) {
    int h = start;
    do {
      h = mesh.next_spoke(h);
      if (h == kNone) return false;
      const int other = regions.graph.facet_of[h / 3];
      const Facet& facet = regions.facet(other);
      if (!regions.is_free(other) || facet.vertices.size() > kMostFacetVertices ||
          dot(facet.normal, regions.facet(f).normal) < least)
        return false;
    } while (h != start);
    return true;
  };
  const int t = regions.facet(f).triangles[0];
  return is_inner(3 * t) || is_inner(3 * t + 1) || is_inner(3 * t + 2);
}

}  // namespace

CandidateSearch::CandidateSearch(const Regions& regions, const Deadline& deadline)
    : regions_(regions), deadline_(deadline), memos_(regions.owner.size()) {}

std::vector<Candidate> CandidateSearch::run(double tolerance) {
  covered_.assign(regions_.owner.size(), kUncovered);
  auto components = regions_.graph.components(regions_.free_facets(),
                                              [&](int, const Facet::Link& link) { return regions_.is_smooth(link); });
  std::vector<std::vector<Candidate>> found(components.size());
  parallel_for(count_of(components), [&](int i) {
    const auto last = last_run_.find(components[i][0]);
    const bool is_known =
        last != last_run_.end() && last->second.tolerance == tolerance && last->second.component == components[i];
    found[i] = is_known ? std::move(last->second.candidates) : search(components[i], tolerance);
  });
  last_run_.clear();
  std::vector<Candidate> all;
  for (size_t i = 0; i < components.size(); ++i) {
    if (const int first = components[i][0]; components[i].size() > 1 && components[i].size() <= kMostRemembered)
      last_run_[first] = {tolerance, std::move(components[i]), found[i]};
    std::ranges::move(found[i], std::back_inserter(all));
  }
  return all;
}

std::vector<Candidate> CandidateSearch::search(const std::vector<int>& component, double tolerance) {
  std::vector<Candidate> found;
  if (component.size() < 2) return found;
  Budget budget(kMostGrowth * (std::ssize(component) + kMostGrowth), deadline_);
  const auto is_due = [&](int turn) {
    const int f = component[turn];
    if (covered_[f] != kUncovered || regions_.facet(f).vertices.size() > kMostFacetVertices) return false;
    if (budget.is_spent()) cut_short_ = true;
    return !budget.is_spent();
  };
  int last_cover = kNone;
  speculate(
      count_of(component), is_due,
      [&](int turn) { return try_facet(component[turn], tolerance, component.size() < kTorusSeed); },
      [&](int /*turn*/, int since) { return last_cover >= since; },
      [&](int turn, Trial trial) {
        budget.spend(trial.grown);
        if (accept(std::move(trial), found)) last_cover = turn;
      });
  return found;
}

CandidateSearch::Trial CandidateSearch::try_facet(int first, double tolerance, bool is_among_few) const {
  Trial trial{first, tolerance, memos_[first]};
  if (is_among_few || has_inner_vertex(regions_, first)) try_seed(Walk::compact, trial);
  for (const Walk walk : {Walk::long_edges, Walk::flat_edges})
    if (cover_at(first, trial) == kUncovered) try_seed(walk, trial);
  return trial;
}

bool CandidateSearch::accept(Trial trial, std::vector<Candidate>& found) {
  memos_[trial.first] = trial.memos;
  bool covers_more = false;
  for (Candidate& candidate : trial.found) {
    const Cover cover = cover_by(candidate);
    for (const int f : candidate.region.facets)
      if (covered_[f] < cover) {
        covered_[f] = cover;
        covers_more = true;
      }
    found.push_back(std::move(candidate));
  }
  return covers_more;
}

std::uint8_t CandidateSearch::cover_at(int facet, const Trial& trial) const {
  std::uint8_t cover = covered_[facet];
  for (const Candidate& candidate : trial.found)
    if (cover_by(candidate) > cover && std::ranges::binary_search(candidate.region.facets, facet))
      cover = cover_by(candidate);
  return cover;
}

/// Adds the cheapest neighbour until the seed has `vertices`. One face's facets are alike in size.
std::vector<int> CandidateSearch::gather(int first, Walk walk, int vertices) const {
  constexpr double kFlatEnough = 0.5 * kDegree;
  std::vector<int> seed{first};
  std::vector<int> corners(regions_.facet(first).vertices.begin(), regions_.facet(first).vertices.end());
  // The cost, the facet, and its steps from the first.
  std::vector<std::tuple<double, int, int>> offers;
  for (int depth = 0; count_of(corners) < vertices;) {
    for (const Facet::Link& link : regions_.facet(seed.back()).links) {
      const Facet& next = regions_.facet(link.facet);
      if (!regions_.is_smooth(link) || !regions_.is_free(link.facet) || next.vertices.size() > kMostFacetVertices ||
          std::ranges::find(seed, link.facet) != seed.end())
        continue;
      const double unlike = std::max(next.area / regions_.facet(first).area, regions_.facet(first).area / next.area);
      const double cost = walk == Walk::compact      ? std::sqrt(unlike) * (1 << depth)
                          : walk == Walk::long_edges ? unlike / square(link.length)
                                                     : unlike * (link.angle + kFlatEnough);
      if (std::isfinite(cost)) offers.emplace_back(cost, link.facet, depth + 1);
    }
    if (offers.empty() || seed.size() > 2 * static_cast<size_t>(vertices)) break;
    const auto best = std::ranges::min(offers);
    seed.push_back(std::get<1>(best));
    depth = std::get<2>(best);
    std::erase_if(offers, [&](const auto& offer) { return std::get<1>(offer) == seed.back(); });
    for (const int v : regions_.facet(seed.back()).vertices)
      if (std::ranges::find(corners, v) == corners.end()) corners.push_back(v);
  }
  return seed;
}

void CandidateSearch::try_seed(Walk walk, Trial& trial) const {
  const int first = trial.first;
  const double tolerance = trial.tolerance;
  const std::vector<int> small = gather(first, walk, kSmallSeed);
  const std::vector<int> large = walk == Walk::compact ? gather(first, walk, kTorusSeed) : small;
  if (small.size() < 2) return;
  auto& memos = trial.memos;
  const std::uint32_t print = fingerprint(large);
  Memo& memo = memos[static_cast<int>(walk)];
  if (memo.facets == print && memo.error > tolerance) return;
  if (walk == Walk::flat_edges && memos[static_cast<int>(Walk::long_edges)].facets == print) return;
  memo = {print, INFINITY};
  const Seed few = seed_of(regions_.graph, small);
  for (const Shape shape : {Shape::cylinder, Shape::cone, Shape::sphere, Shape::torus}) {
    if (walk != Walk::compact && shape == Shape::sphere) break;
    const std::vector<int>& seed = shape == Shape::torus ? large : small;
    if (shape == Shape::torus && count_of(regions_.graph.vertices_of(seed)) < kSmallSeed) break;
    const SeedFit fit = fit_seed(shape == Shape::torus && large != small ? seed_of(regions_.graph, large) : few, shape,
                                 regions_.tolerances.noise);
    memo.error = std::min(memo.error, static_cast<float>(fit.error));
    if (fit.error > tolerance || !offer(fit.surface, seed, trial)) continue;
    const Region grown = trial.found.back().region;
    if (is_ruled(grown.surface)) try_as_band_of_torus(grown, trial);
    // A seed can fit a simpler shape by chance; one that then grows far did not.
    if (cover_at(first, trial) == kByPatch || grown.facets.size() > 2 * large.size()) break;
  }
}

/// A band and one facet of the next band fix a torus about the band's axis.
void CandidateSearch::try_as_band_of_torus(Region band, Trial& trial) const {
  const double tolerance = trial.tolerance;
  constexpr int kMostTries = 6;
  constexpr size_t kMostBandFacets = 8;
  const auto axis = axis_of(band.surface);
  std::vector<int> contacts;
  for (const int f : band.facets)
    for (const Facet::Link& link : regions_.facet(f).links)
      if (regions_.is_smooth(link) && regions_.is_free(link.facet) && cover_at(link.facet, trial) != kByPatch &&
          regions_.facet(link.facet).vertices.size() <= 4 && !std::ranges::binary_search(band.facets, link.facet))
        contacts.push_back(link.facet);
  std::vector<int> sample;
  for (size_t i = 0; i < band.facets.size(); i += 1 + band.facets.size() / kMostBandFacets)
    sample.push_back(band.facets[i]);
  for (size_t i = 0; axis && i < contacts.size(); i += 1 + contacts.size() / kMostTries) {
    const int outer = contacts[i];
    if (cover_at(outer, trial) == kByPatch) continue;
    sample.push_back(outer);
    const std::vector<Vec3> points = regions_.graph.points_of(sample);
    sample.pop_back();
    const auto torus = fit_torus(points, *axis);
    if (!torus || largest_distance(*torus, points) > 10 * tolerance) continue;
    std::vector<int> seed = band.facets;
    seed.push_back(outer);
    const Primitive surface = refine(*torus, points, tolerance);
    if (largest_distance(surface, regions_.graph.points_of(seed)) > tolerance || !offer(surface, seed, trial)) continue;
    if (std::ranges::binary_search(trial.found.back().region.facets, contacts.back())) return;
  }
}

bool CandidateSearch::offer(const Primitive& surface, std::vector<int> seed, Trial& trial) const {
  auto start = region_on(regions_, surface, std::move(seed));
  if (!start) return false;
  Candidate candidate{grow(regions_, std::move(*start), trial.tolerance)};
  trial.grown += std::ssize(candidate.region.facets);
  const std::vector<Vec3> points = regions_.graph.points_of(candidate.region.facets);
  simplify(regions_, candidate.region, points, trial.tolerance);
  candidate.evidence = evidence_for(regions_, candidate.region, points);
  if (candidate.evidence == Evidence::none) return false;
  trial.found.push_back(std::move(candidate));
  return true;
}

}  // namespace trueup
