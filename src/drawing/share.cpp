#include "drawing/share.hpp"

#include "drawing/fit.hpp"
#include "drawing/network.hpp"
#include "trueup/cluster.hpp"

namespace trueup::drawing {
namespace {

/// A conic has six coefficients; twice as many points fix them well.
constexpr int kPatchSteps = 12;

/// The most elements that are tried as the seed of a group, where a proposal fails as a whole. It bounds the time.
constexpr int kMostSeeds = 32;

/// Elements by their index, and the curve that carries them all.
struct Group {
  std::vector<int> members;
  Piece carrier;
};

std::vector<std::vector<int>> propose(std::span<Element* const> elements, Kind kind) {
  std::vector<int> indices;
  std::vector<Patch> patches;
  double tolerance = 0;
  for (int i = 0; i < count_of(elements); ++i) {
    if (kind_of(elements[i]->piece) != kind) continue;
    indices.push_back(i);
    Patch& patch = patches.emplace_back(Patch{std::to_string(i), 2});
    for (const Vec2& p : points_on(elements[i]->piece, kPatchSteps))
      patch.coordinates.insert(patch.coordinates.end(), {p.x, p.y});
    for (const Sample& sample : elements[i]->samples) tolerance = std::max(tolerance, sample.allowance);
  }
  const auto is_new = [&](int i) { return elements[i]->changed; };
  if (indices.size() < 2 || std::ranges::none_of(indices, is_new)) return {};
  std::vector<std::vector<int>> proposals;
  for (Cluster& cluster :
       cluster_patches(patches, {.max_degree = kind == Kind::line ? 1 : 2, .tolerance = tolerance}).clusters) {
    for (int& patch : cluster.patches) patch = indices[patch];
    if (cluster.patches.size() > 1 && std::ranges::any_of(cluster.patches, is_new))
      proposals.push_back(cluster.patches);
  }
  return proposals;
}

/// The curve that carries all the members. One that the input stated exactly is preferred to a fit.
std::optional<Piece> common_carrier(std::span<Element* const> elements, std::span<const int> members, Kind kind) {
  std::vector<Sample> samples;
  for (const int i : members) samples.insert(samples.end(), elements[i]->samples.begin(), elements[i]->samples.end());
  const auto stated = std::ranges::find_if(members, [&](int i) { return !elements[i]->changed; });
  if (stated != members.end() && carries(elements[*stated]->piece, samples)) return elements[*stated]->piece;
  return fit_carrier(kind, samples);
}

std::vector<Group> verify(std::span<Element* const> elements, std::vector<int> proposal, Kind kind) {
  if (const auto carrier = common_carrier(elements, proposal, kind)) return {{proposal, *carrier}};
  std::vector<Group> groups;
  for (int seed = 0; seed < kMostSeeds && proposal.size() > 1; ++seed) {
    Group group{{proposal[0]}};
    std::vector<int> rest;
    for (const int candidate : std::span(proposal).subspan(1)) {
      group.members.push_back(candidate);
      if (group.members.size() > 2 && carries(group.carrier, elements[candidate]->samples)) continue;
      if (const auto carrier = common_carrier(elements, group.members, kind)) {
        group.carrier = *carrier;
      } else {
        group.members.pop_back();
        rest.push_back(candidate);
      }
    }
    if (group.members.size() > 1) groups.push_back(std::move(group));
    proposal = std::move(rest);
  }
  return groups;
}

}  // namespace

int share_carriers(std::span<Chain> chains, const Rules& rules) {
  std::vector<Element*> elements;
  for (Chain& chain : chains) {
    for (Element& element : chain.elements) elements.push_back(&element);
  }
  if (std::ranges::none_of(elements, &Element::changed)) return 0;
  Network network(elements, rules.tolerance);
  network.close_gaps();
  // Lines come last, since a line follows its neighbours most easily.
  std::vector<Group> groups;
  for (const Kind kind : {Kind::ellipse, Kind::circle, Kind::line}) {
    for (const std::vector<int>& proposal : propose(elements, kind)) {
      std::ranges::move(verify(elements, proposal, kind), std::back_inserter(groups));
    }
  }
  int shared = 0;
  for (const Group& group : groups) {
    int settled = 0;
    for (const int member : group.members) settled += network.settle(member, group.carrier);
    shared += settled > 1;
  }
  return shared;
}

}  // namespace trueup::drawing
