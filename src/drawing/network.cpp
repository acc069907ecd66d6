#include "drawing/network.hpp"

#include <ranges>

#include "drawing/chains.hpp"
#include "drawing/fit.hpp"

namespace trueup::drawing {
namespace {

/// A few hundred roundings of a double, as a share of the largest coordinate.
constexpr double kArithmetic = 1e-13;

/// Newton's method doubles the digits in each step, unless the curves touch.
constexpr int kCrossingSteps = 8;

/// Two conics that share five points are the same.
constexpr int kCheckedSteps = 5;

/// The most ends that are tried as the place of their joint. It bounds the time where many curves meet.
constexpr int kMostPlaces = 8;

bool is_whole(const Piece& piece) { return piece.arc() && piece.arc()->is_whole(); }

}  // namespace

Network::Network(std::vector<Element*> elements, double tolerance)
    : elements_(std::move(elements)), settled_(elements_.size()) {
  std::vector<Vec2> points;
  for (const Element* element : elements_) points.insert(points.end(), {element->piece.from, element->piece.to});
  for (const Vec2& point : points) negligible_ = std::max(negligible_, kArithmetic * norm(point));
  joint_ = weld_points(points, tolerance);
  ends_at_.resize(points.size());
  for (int end = 0; end < count_of(points); ++end) {
    if (!is_whole(elements_[end / 2]->piece)) ends_at_[joint_[end]].push_back(end);
  }
}

void Network::close_gaps() {
  for (int joint = 0; joint < count_of(ends_at_); ++joint) {
    const std::vector<int>& ends = ends_at_[joint];
    if (std::ranges::none_of(ends, [&](int end) { return elements_[end / 2]->changed; })) continue;
    for (const int end : ends | std::views::take(kMostPlaces)) {
      if (move_neighbours(end / 2, {{joint, point_of(end)}})) break;
    }
  }
}

bool Network::settle(int index, const Piece& carrier) {
  Element& element = *elements_[index];
  const auto is_on = [&](const Vec2& p) { return distance_to(carrier, p) <= negligible_; };
  if (!element.changed && std::ranges::all_of(points_on(element.piece, kCheckedSteps), is_on))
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

Vec2 Network::point_of(int end) const {
  return end % 2 == 0 ? elements_[end / 2]->piece.from : elements_[end / 2]->piece.to;
}

/// Where an end goes: to its foot, or to the crossing with a neighbour that must stay on its own curve.
std::optional<Vec2> Network::place_on(const Piece& carrier, int end) const {
  Vec2 place = foot_on(carrier, point_of(end)).point;
  if (is_whole(elements_[end / 2]->piece)) return place;
  for (const int other : ends_at_[joint_[end]]) {
    const Piece& fixed = elements_[other / 2]->piece;
    for (int step = 0; step < kCrossingSteps && settled_[other / 2]; ++step) {
      if (distance_to(fixed, place) <= negligible_) break;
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

std::optional<Piece> Network::with_ends(int index, const Vec2& from, const Vec2& to) const {
  const Element& element = *elements_[index];
  const auto kind = kind_of(element.piece);
  const auto near = [](const Vec2& end, const Sample& origin) { return norm(end - origin.point) <= origin.allowance; };
  if (!kind || !near(from, element.samples.front()) || !near(to, element.samples.back())) return std::nullopt;
  if (!settled_[index]) return fit_between(*kind, from, to, element.samples);
  const double off = std::max(distance_to(element.piece, from), distance_to(element.piece, to));
  return off <= negligible_ ? trimmed(element.piece, from, to, element.samples) : std::nullopt;
}

bool Network::move_neighbours(int index, const std::map<int, Vec2>& moves) {
  const auto target = [&](int end) { return moves.contains(joint_[end]) ? moves.at(joint_[end]) : point_of(end); };
  std::map<int, Piece> followers;
  for (const auto& [joint, place] : moves) {
    for (const int end : ends_at_[joint]) {
      if (end / 2 == index || norm(point_of(end) - place) <= negligible_) continue;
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

}  // namespace trueup::drawing
