#include "history/search/proposer.hpp"

#include "geometry/disjoint_sets.hpp"
#include "history/search/appraise.hpp"

namespace trueup::history {
namespace {

/// The longest run of slabs about some that has none that is blocked; nothing if one of those is.
Slabs run_about(Slabs slabs, Slabs blocked, Slabs all) {
  slabs = hull_of(slabs);
  if ((slabs & blocked) != 0) return 0;
  for (Slabs more = slabs; (more = (slabs | slabs << 1 | slabs >> 1) & all & ~blocked) != slabs;) slabs = more;
  return slabs;
}

/// The faces that hang together; by edges that one tool makes, or by any.
std::vector<std::vector<int>> groups_of(const Solid& solid, std::span<const FaceId> faces, bool cuts, bool by_any) {
  DisjointSets sets(faces.size());
  for (int i = 0; i < count_of(faces); ++i)
    for (const Loop& loop : solid.faces[faces[i]].loops)
      for (const Coedge& coedge : loop) {
        const Edge& edge = solid.edges[coedge.edge];
        if (!coedge.forward || (!by_any && edge.convexity == (cuts ? Convexity::convex : Convexity::concave))) continue;
        if (const auto other = std::ranges::lower_bound(faces, edge.right);
            other != faces.end() && *other == edge.right)
          sets.join(i, static_cast<int>(other - faces.begin()));
      }
  std::vector<std::vector<int>> groups(faces.size());
  for (int i = 0; i < count_of(faces); ++i) groups[sets.find(i)].push_back(i);
  std::erase_if(groups, [](const std::vector<int>& group) { return group.empty(); });
  return groups;
}

bool is_sought(const Progress& progress, int witness, bool cuts) {
  return is_in_air(witness) == cuts && progress.is_open(witness);
}

}  // namespace

std::vector<Proposer::Need> Proposer::needs_of(const Progress& progress, bool cuts) const {
  std::vector<Need> needs;
  for (const FaceId face : lattice_.drafting().natives) {
    if (progress.open_pairs(face) == 0) continue;
    Need need{face};
    int count = 0;
    for (const auto& [witness, place] : lattice_.entries_of(progress.target(), face)) {
      if (!is_sought(progress, witness, cuts)) continue;
      ++count;
      need.slabs |= place.bit();
      need.blocked |= lattice_.contents()[place.cell].against(cuts);
    }
    need.slabs = lattice_.motion().revolves ? lattice_.all_slabs() : hull_of(need.slabs);
    if (count == progress.open_pairs(face) && (need.slabs & need.blocked) == 0) needs.push_back(need);
  }
  std::ranges::sort(needs, {}, &Need::face);
  return needs;
}

void Proposer::wish_for_whole_faces(const Progress& progress, bool cuts, std::vector<Wish>& wishes) const {
  const std::vector<Need> needs = needs_of(progress, cuts);
  std::vector<Slabs> runs;
  for (const Need& need : needs)
    runs.insert(runs.end(), {need.slabs, run_about(need.slabs, need.blocked, lattice_.all_slabs())});
  sort_unique(runs);
  // One drill may go through several walls, unless it has a countersink at each end.
  const auto is_cone = [&](const Need& need) {
    const auto& surface = progress.target().solid().faces[need.face].primitive;
    return surface && std::holds_alternative<Cone>(*surface);
  };
  if (lattice_.motion().revolves && cuts && needs.size() > 1 && std::ranges::count_if(needs, is_cone) < 2) {
    Wish& all = wishes.emplace_back(Wish{true, lattice_.all_slabs()});
    for (const Need& need : needs) all.faces.push_back(need.face);
  }
  for (const Slabs run : runs) {
    std::vector<FaceId> faces;
    std::vector<Slabs> slabs;
    for (const Need& need : needs)
      if ((need.slabs & ~run) == 0 && (need.blocked & run) == 0) {
        faces.push_back(need.face);
        slabs.push_back(need.slabs);
      }
    for (const bool by_any : {false, true})
      for (const std::vector<int>& group : groups_of(progress.target().solid(), faces, cuts, by_any)) {
        Wish wish{cuts};
        for (const int i : group) {
          wish.faces.push_back(faces[i]);
          wish.slabs = hull_of(wish.slabs | slabs[i]);
        }
        wishes.push_back(std::move(wish));
      }
  }
}

/// For each face, the runs that would make the most of it.
void Proposer::wish_for_parts(const Progress& progress, bool cuts, std::vector<Wish>& wishes) const {
  constexpr size_t kRunsEach = 2;
  const Slabs all = lattice_.all_slabs();
  for (const FaceId face : lattice_.drafting().natives) {
    std::map<Slabs, std::pair<int, Slabs>> runs;
    for (const auto& [witness, place] : lattice_.entries_of(progress.target(), face)) {
      if (!is_sought(progress, witness, cuts)) continue;
      const Slabs bit = lattice_.motion().revolves ? all : place.bit();
      if (const Slabs run = run_about(bit, lattice_.contents()[place.cell].against(cuts), all); run != 0)
        runs[run] = {runs[run].first + 1, runs[run].second | bit};
    }
    std::vector<std::pair<int, Slabs>> best;
    best.reserve(runs.size());
    for (const auto& entry : runs) best.push_back(entry.second);
    std::ranges::sort(best, std::greater{});
    for (size_t i = 0; i < std::min(kRunsEach, best.size()); ++i)
      wishes.push_back({cuts, hull_of(best[i].second), {face}});
  }
}

void Proposer::wish_to_finish(const Progress& progress, std::vector<Wish>& wishes) const {
  Lattice::Content all;
  for (const Lattice::Content& content : lattice_.contents())
    if (content.material != 0) all = {all.material | content.material, all.air | content.air};
  const Slabs slabs = lattice_.motion().revolves && all.material != 0 ? lattice_.all_slabs() : hull_of(all.material);
  if (slabs != 0 && (slabs & all.air) == 0 && progress.material_left() > 0 && lattice_.holds_all_material(progress))
    wishes.push_back({false, slabs, {}, true});
}

void Proposer::wish_to_fill(std::vector<Wish>& wishes) const {
  constexpr size_t kMostRuns = 6;
  const Slabs all = lattice_.all_slabs();
  std::map<Slabs, std::pair<int, Slabs>> runs;
  for (const auto& [material, air] : lattice_.contents())
    for (Slabs left = material & ~air; left != 0;) {
      const Slabs run = run_about(lattice_.motion().revolves ? all : Slabs{1} << low_level(left), air, all);
      if (run == 0) break;
      runs[run] = {runs[run].first + std::popcount(left & run),
                   runs[run].second | (lattice_.motion().revolves ? all : left & run)};
      left &= ~run;
    }
  std::vector<std::pair<int, Slabs>> best;
  best.reserve(runs.size());
  for (const auto& entry : runs) best.push_back(entry.second);
  std::ranges::sort(best, std::greater{});
  for (size_t i = 0; i < std::min(kMostRuns, best.size()); ++i) wishes.push_back({false, hull_of(best[i].second)});
}

const std::vector<Proposer::Wish>& Proposer::wishes_for(const Progress& progress, Aim aim) {
  auto& wishes = wishes_[static_cast<int>(aim)];
  if (wishes) return *wishes;
  wishes.emplace();
  if (aim == Aim::whole_faces) wish_to_finish(progress, *wishes);
  if (aim == Aim::filling) wish_to_fill(*wishes);
  for (const bool cuts : {false, true}) {
    if (aim == Aim::whole_faces) wish_for_whole_faces(progress, cuts, *wishes);
    if (aim == Aim::parts_of_faces) wish_for_parts(progress, cuts, *wishes);
  }
  sort_unique(*wishes);
  std::ranges::stable_sort(*wishes, std::greater{},
                           [](const Wish& wish) { return std::pair(wish.finishes, wish.faces.size()); });
  return *wishes;
}

std::vector<int> Proposer::seeds_of(const Progress& progress, const Wish& wish) const {
  const std::vector<Lattice::Content>& contents = lattice_.contents();
  std::vector<int> seeds;
  for (int cell = 1; wish.faces.empty() && cell < count_of(contents); ++cell)
    if ((contents[cell].material & wish.slabs) != 0) seeds.push_back(cell);
  for (const FaceId face : wish.faces)
    for (const auto& [witness, place] : lattice_.entries_of(progress.target(), face))
      if (is_sought(progress, witness, wish.cuts) && (place.bit() & wish.slabs) != 0) seeds.push_back(place.cell);
  sort_unique(seeds);
  std::erase_if(seeds, [&](int cell) { return (contents[cell].against(wish.cuts) & wish.slabs) != 0; });
  return seeds;
}

Proposer::Drawn Proposer::draw(const Progress& progress, const Wish& wish, Budget& budget) const {
  const Arrangement& arrangement = lattice_.arrangement();
  const Drafting& drafting = lattice_.drafting();
  const Target& target = progress.target();
  const std::vector<int> seeds = seeds_of(progress, wish);
  Rectangle near;
  for (const int seed : seeds) near.add(arrangement.cells()[seed].box);
  std::vector<double> worth;
  worth.reserve(drafting.guides.size());
  for (size_t g = 0; g < drafting.guides.size(); ++g) {
    const Carrier& carrier = drafting.guides[g].carrier;
    const bool is_square = carrier.normal.x * carrier.normal.y == 0 && !carrier.is_circle();
    // Of two lines that could close a sketch, the nearer is kept.
    const double nearness = 1 / (2 + std::abs(carrier.height(mix(near.low, near.high, 0.5))) / target.size());
    worth.push_back((is_square || drafting.ranks[g] == Rank::spline ? static_cast<int>(drafting.ranks[g]) + 1 : 0) +
                    nearness);
  }
  constexpr double kOwnWall = 8;
  for (const FaceId face : wish.faces.empty() ? progress.open_faces() : wish.faces)
    if (const int guide = drafting.guide_of[face.index]; guide != kNone) {
      worth[guide] = kOwnWall;
      if (const Carrier& own = drafting.guides[guide].carrier; own.is_circle() && own.radius < near.diagonal())
        near.add(Rectangle{own.centre, own.centre}.grown(own.radius));
    }
  near = near.grown(near.diagonal() / 4);
  const Rectangle bounds = drafting.window.grown(drafting.window.diagonal() / 4);
  const auto is_free = [&](int cell) {
    const Arrangement::Cell& own = arrangement.cells()[cell];
    budget.spend(1);
    return (lattice_.contents()[cell].against(wish.cuts) & wish.slabs) == 0 && own.box.meets(near) &&
           bounds.contains(own.box.low) && bounds.contains(own.box.high) &&
           (!lattice_.motion().revolves || own.box.low.x > -target.clearance());
  };
  Drawn drawn;
  if (seeds.empty()) return drawn;
  const std::vector<Region> regions = regions_about(arrangement, seeds, is_free, worth);
  for (const Region& region : regions) {
    budget.spend(count_of(region.cells));
    Candidate& candidate = drawn.candidates.emplace_back(appraise(progress, lattice_, region, wish.slabs, wish.cuts));
    candidate.finishes = wish.finishes && regions.size() == 1 && std::ranges::includes(region.cells, seeds);
    if (candidate.finishes) candidate.gain = std::max(candidate.gain, 1.0);
    if (wish.faces.empty() && candidate.gain == 0)
      candidate.gain = 1e-3 * candidate.tool.volume() / std::pow(target.size(), 3);
  }
  Tool reach{lattice_.motion(), {{{{}, near.low, near.high}}}};
  reach.low = drafting.levels[std::max(0, low_level(wish.slabs) - 1)].height;
  reach.high = drafting.levels[std::min(high_level(wish.slabs) + 1, count_of(drafting.levels) - 1)].height;
  reach.enclose();
  drawn.reach = reach.box;
  return drawn;
}

std::vector<Candidate> Proposer::propose(const Progress& progress, const Strategy& strategy, Aim aim, double least,
                                         Budget& budget) {
  std::vector<Candidate> found;
  for (const Wish& wish : wishes_for(progress, aim)) {
    const bool is_bounded = aim == Aim::whole_faces && !wish.finishes;
    if (is_bounded && strategy.score(count_of(wish.faces), 0, wish.cuts) < least) continue;
    auto drawn = drawn_.find(wish);
    if (drawn == drawn_.end()) drawn = drawn_.emplace(wish, draw(progress, wish, budget)).first;
    for (const Candidate& candidate : drawn->second.candidates)
      if (const double score = strategy.score(candidate); score >= least && score > 0) {
        found.push_back(candidate);
        if (least > 0 && candidate.tool.waste < 1 && candidate.splits == 0) least = std::max(least, kAsGood * score);
      }
  }
  return found;
}

void Proposer::follow(const Progress& progress, const Tool& tool) {
  if (!lattice_.follow(progress, tool)) return;
  wishes_ = {};
  std::erase_if(drawn_, [&](const auto& entry) {
    return entry.first.faces.empty() || entry.second.candidates.empty() || entry.second.reach.meets(tool.box);
  });
}

void Proposer::learn(const Progress& progress, const Tool& refused, std::span<const Vec3> points) {
  const std::vector<Lattice::Content> before = lattice_.contents();
  lattice_.learn(progress, points, !refused.cuts);
  const auto is_it = [&](const Candidate& candidate) {
    return candidate.tool.cuts == refused.cuts && candidate.tool.box.low == refused.box.low &&
           candidate.tool.box.high == refused.box.high;
  };
  if (before == lattice_.contents()) {
    for (auto& entry : drawn_) std::erase_if(entry.second.candidates, is_it);
    return;
  }
  wishes_ = {};
  std::erase_if(drawn_, [&](const auto& entry) { return std::ranges::any_of(entry.second.candidates, is_it); });
}

}  // namespace trueup::history
