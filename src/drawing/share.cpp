#include "drawing/share.hpp"

#include <map>
#include <ranges>

#include "drawing/chains.hpp"
#include "drawing/fit.hpp"
#include "trueup/cluster.hpp"

namespace trueup::drawing {
namespace {

/// A conic has six coefficients; twice as many points fix them well.
constexpr int kPatchSteps = 12;

/// A point this near a curve, as a share of the tolerance, is on it but for the arithmetic.
constexpr double kOnCurve = 1e-6;

/// Newton's method doubles the digits in each step, unless the curves touch.
constexpr int kCrossingSteps = 8;

/// The most elements that are tried as the seed of a group, or as the place of a joint. It bounds the time.
constexpr int kMostSeeds = 32;

/// Elements by their index, and the curve that carries them all.
struct Group {
  std::vector<int> members;
  Piece carrier;
};

bool is_whole(const Piece& piece) { return piece.arc() && piece.arc()->is_whole(); }

/// The elements of a drawing and the joints between them. End 2 e is the start of element e, and 2 e + 1 its finish.
class Network {
 public:
  Network(std::vector<Element*> elements, double tolerance)
      : elements_(std::move(elements)), settled_(elements_.size()), tolerance_(tolerance) {
    std::vector<Vec2> points;
    for (const Element* element : elements_) points.insert(points.end(), {element->piece.from, element->piece.to});
    joint_ = weld_points(points, tolerance);
    ends_at_.resize(points.size());
    for (int end = 0; end < count_of(points); ++end) {
      if (!is_whole(elements_[end / 2]->piece)) ends_at_[joint_[end]].push_back(end);
    }
  }

  /// Where a recognised element nearly meets others, makes them all meet in one of their end points.
  void close_gaps() {
    for (int joint = 0; joint < count_of(ends_at_); ++joint) {
      const std::vector<int>& ends = ends_at_[joint];
      if (std::ranges::none_of(ends, [&](int end) { return elements_[end / 2]->changed; })) continue;
      for (const int end : ends | std::views::take(kMostSeeds)) {
        if (move_neighbours(end / 2, {{joint, point_of(end)}})) break;
      }
    }
  }

  /// False, with nothing changed, if the element or a neighbour cannot follow.
  bool settle(int index, const Piece& carrier) {
    Element& element = *elements_[index];
    const auto is_on = [&](const Vec2& p) { return distance_to(carrier, p) <= kOnCurve * tolerance_; };
    if (!element.changed && std::ranges::all_of(points_on(element.piece, kPatchSteps), is_on))
      return settled_[index] = true;
    std::map<int, Vec2> moves;
    for (const int end : {2 * index, 2 * index + 1}) {
      const auto place = is_on(point_of(end)) ? point_of(end) : place_on(carrier, end);
      if (!place) return false;
      moves[joint_[end]] = *place;
    }
    const auto piece = trimmed(carrier, moves[joint_[2 * index]], moves[joint_[2 * index + 1]], element.samples);
    if (!piece || (!is_whole(element.piece) && !move_neighbours(index, moves))) return false;
    element.piece = *piece;
    element.changed = true;
    return settled_[index] = true;
  }

 private:
  Vec2 point_of(int end) const { return end % 2 == 0 ? elements_[end / 2]->piece.from : elements_[end / 2]->piece.to; }

  /// Where an end goes: to its foot, or to the crossing with a neighbour that must stay on its own curve.
  std::optional<Vec2> place_on(const Piece& carrier, int end) const {
    Vec2 place = foot_on(carrier, point_of(end)).point;
    if (is_whole(elements_[end / 2]->piece)) return place;
    for (const int other : ends_at_[joint_[end]]) {
      const Piece& fixed = elements_[other / 2]->piece;
      for (int step = 0; step < kCrossingSteps && settled_[other / 2]; ++step) {
        if (distance_to(fixed, place) <= kOnCurve * tolerance_) break;
        const Vec2 along = foot_on(carrier, place).along;
        const Foot target = foot_on(fixed, place);
        place = foot_on(carrier, place + cross(target.point - place, target.along) / cross(along, target.along) * along)
                    .point;
      }
    }
    const std::vector<Sample>& samples = elements_[end / 2]->samples;
    const Sample& origin = end % 2 == 0 ? samples.front() : samples.back();
    return norm(place - origin.point) <= origin.allowance ? std::optional(place) : std::nullopt;
  }

  std::optional<Piece> with_ends(int index, const Vec2& from, const Vec2& to) const {
    const Element& element = *elements_[index];
    const auto kind = kind_of(element.piece);
    const auto near = [](const Vec2& end, const Sample& origin) {
      return norm(end - origin.point) <= origin.allowance;
    };
    if (!kind || !near(from, element.samples.front()) || !near(to, element.samples.back())) return std::nullopt;
    if (!settled_[index]) return fit_between(*kind, from, to, element.samples);
    const double off = std::max(distance_to(element.piece, from), distance_to(element.piece, to));
    return off <= kOnCurve * tolerance_ ? trimmed(element.piece, from, to, element.samples) : std::nullopt;
  }

  bool move_neighbours(int index, const std::map<int, Vec2>& moves) {
    const auto target = [&](int end) { return moves.contains(joint_[end]) ? moves.at(joint_[end]) : point_of(end); };
    std::map<int, Piece> followers;
    for (const auto& [joint, place] : moves) {
      for (const int end : ends_at_[joint]) {
        if (end / 2 == index || norm(point_of(end) - place) <= kOnCurve * tolerance_) continue;
        const auto piece = with_ends(end / 2, target(end & ~1), target(end | 1));
        if (!piece) return false;
        followers[end / 2] = *piece;
      }
    }
    for (const auto& [follower, piece] : followers) {
      elements_[follower]->piece = piece;
      elements_[follower]->changed = true;
    }
    return true;
  }

  std::vector<Element*> elements_;
  std::vector<bool> settled_;  ///< On a shared curve, which it must not leave.
  double tolerance_;
  std::vector<int> joint_;                 ///< For each end.
  std::vector<std::vector<int>> ends_at_;  ///< For each joint.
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
