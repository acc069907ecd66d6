#include "intent/clusters.hpp"
#include "intent/directions.hpp"
#include "intent/priority.hpp"
#include "solve/measure.hpp"

namespace trueup::intent {
namespace {

using solve::Quantity;

/// Besides all counts up to the first, those that the steps to the next few directions suggest are tried.
constexpr int kUsualCount = 12;
constexpr int kStepsTried = 8;
constexpr int kFewestMembers = 3;
/// A step must be this many times the uncertainty to mean anything.
constexpr double kDistinctStep = 4;

/// A direction seen from the axis of symmetry.
struct Spoke {
  const Direction* direction = nullptr;
  double azimuth = 0;  ///< Within the period.
  bool flipped = false;
  bool taken = false;
};

/// Directions at one angle to an axis. In its plane they repeat after half a turn.
class Fan {
 public:
  Fan(const Direction& axis, std::span<const Direction* const> members, bool planar)
      : axis_(axis), planar_(planar), period_(planar ? kPi : kTurn) {
    const Frame frame = Frame::about({}, axis.axis);
    for (const Direction* member : members) {
      const bool flipped = !planar && dot(member->axis, axis.axis) < 0;
      const Vec3 v = frame.local(flipped ? -member->axis : member->axis);
      spokes_.push_back({member, wrapped(std::atan2(v.y, v.x), 0, period_), flipped});
    }
    std::ranges::stable_sort(spokes_, {}, &Spoke::azimuth);
  }

  void propose(const Design& design, Proposals& proposals) {
    for (int first = 0; first < count_of(spokes_); ++first) {
      if (spokes_[first].taken) continue;
      std::vector<int> best;
      int best_count = 0;
      for (const int count : counts_from(first))
        if (std::vector<int> members = members_from(first, count); members.size() > best.size()) {
          best = std::move(members);
          best_count = count;
        }
      if (count_of(best) >= kFewestMembers) proposals.push_back(regularity_of(design, best, best_count));
    }
  }

 private:
  double uncertainty_of(const Spoke& spoke) const {
    return spoke.direction->uncertainty / norm(cross(spoke.direction->axis, axis_.axis));
  }

  std::vector<int> counts_from(int first) const {
    std::vector<int> counts;
    for (int count = kFewestMembers; count <= kUsualCount; ++count) counts.push_back(count);
    for (int ahead = 1; ahead <= kStepsTried && ahead < count_of(spokes_); ++ahead) {
      const double step =
          wrapped(spokes_[(first + ahead) % spokes_.size()].azimuth - spokes_[first].azimuth, 0, period_);
      if (step * 2 * count_of(spokes_) > period_) counts.push_back(static_cast<int>(std::lround(period_ / step)));
    }
    sort_unique(counts);
    return counts;
  }

  /// Nothing unless more than half of the places are occupied.
  std::vector<int> members_from(int first, int count) const {
    std::vector<int> members{first};
    for (int place = 1, empty = 0; place < count; ++place) {
      const double wanted = wrapped(spokes_[first].azimuth + place * period_ / count, 0, period_);
      const int above =
          static_cast<int>(std::ranges::lower_bound(spokes_, wanted, {}, &Spoke::azimuth) - spokes_.begin());
      const auto fits = [&](int i) {
        const double uncertainty = uncertainty_of(spokes_[i]) + uncertainty_of(spokes_[first]);
        return !spokes_[i].taken && std::abs(std::remainder(spokes_[i].azimuth - wanted, period_)) <=
                                        std::min(uncertainty, period_ / count / kDistinctStep);
      };
      const std::array near{above % count_of(spokes_), (above + count_of(spokes_) - 1) % count_of(spokes_)};
      if (const auto* found = std::ranges::find_if(near, fits); found != near.end()) {
        members.push_back(*found);
      } else if (2 * ++empty >= count) {
        return {};
      }
    }
    return members;
  }

  Regularity regularity_of(const Design& design, std::span<const int> members, int count) {
    const solve::Model& model = design.model;
    const double step = period_ / count;
    Regularity regularity{.type = planar_ ? RegularityType::symmetric_planar : RegularityType::symmetric_conical,
                          .value = step,
                          .is_angle = true,
                          .specialness = specialness(planar_ ? 2 : count, 1),
                          .occupancy = specialness(count, 1) * count_of(members) / count};
    const Spoke& first = spokes_[members[0]];
    const auto lean = [&](const Spoke& spoke) {
      return angle_between(model, spoke.direction->leader, axis_.leader, spoke.flipped);
    };
    for (const int i : members) {
      Spoke& spoke = spokes_[i];
      spoke.taken = true;
      const int a = first.direction->leader;
      const int b = spoke.direction->leader;
      Link link{planar_ ? perpendicular(model, axis_.leader, b) : solve::Constraint{}, {axis_.leader, a, b}};
      if (a != b) {
        solve::Measure swing = measure(Quantity::swing, a, b, axis_.leader);
        const double now = value_of(model, swing) / model.size();
        const double offset = spoke.flipped != first.flipped ? kPi : 0;
        swing.place.x = offset + step * std::round((now - offset) / step);
        link.gap = model.arc(std::abs(now - swing.place.x));
        if (!planar_) link.constraint = equal(lean(first), lean(spoke));
        link.constraint += equal(sum_of(swing), model.arc(swing.place.x));
      }
      if (!link.constraint.empty()) regularity.links.push_back(std::move(link));
    }
    return regularity;
  }

  const Direction& axis_;
  bool planar_;
  double period_;
  std::vector<Spoke> spokes_;
};

std::vector<const Direction*> square_to(const Direction& axis, const std::vector<Direction>& directions) {
  std::vector<const Direction*> level;
  for (const Direction& direction : directions)
    if (direction.leans_from == kNone &&
        std::abs(dot(direction.axis, axis.axis)) <= direction.uncertainty + axis.uncertainty)
      level.push_back(&direction);
  return level;
}

}  // namespace

std::vector<std::vector<int>> cones_about(const Direction& axis, const std::vector<Direction>& directions) {
  std::vector<Feature> leans;
  for (int i = 0; i < count_of(directions); ++i) {
    const double lean = std::asin(std::min(1.0, std::abs(dot(directions[i].axis, axis.axis))));
    const double uncertainty = directions[i].uncertainty + axis.uncertainty;
    if (lean > uncertainty && kPi / 2 - lean > 2 * uncertainty) leans.push_back({{lean, 0, 0}, uncertainty, 0, i});
  }
  Proposals none;
  std::vector<std::vector<int>> cones;
  for (Group& group : propose_clusters(std::move(leans), {.link = [](int, int) { return Link{}; }}, none))
    if (count_of(group.ids) >= kFewestMembers) cones.push_back(std::move(group.ids));
  return cones;
}

void propose_symmetric_directions(Design& design, const std::vector<Direction>& directions, Proposals& proposals) {
  for (int d = 0; d < std::min(kImportantDirections, count_of(directions)); ++d) {
    const Direction& axis = directions[d];
    if (axis.leans_from != kNone) continue;
    if (const auto level = square_to(axis, directions); count_of(level) >= kFewestMembers)
      Fan(axis, level, true).propose(design, proposals);
    for (const std::vector<int>& cone : cones_about(axis, directions)) {
      std::vector<const Direction*> members;
      for (const int i : cone)
        if (directions[i].leans_from == kNone || directions[i].leans_from == d) members.push_back(&directions[i]);
      if (count_of(members) >= kFewestMembers) Fan(axis, members, false).propose(design, proposals);
    }
  }
}

void propose_shared_bearings(Design& design, const std::vector<Direction>& directions, Proposals& proposals) {
  for (const Direction& own : directions) {
    if (own.leans_from == kNone) continue;
    const Direction& axis = directions[own.leans_from];
    for (const Direction* level : square_to(axis, directions)) {
      solve::Measure swing = measure(Quantity::swing, level->leader, own.leader, axis.leader);
      const double now = value_of(design.model, swing) / design.model.size();
      swing.place.x = kPi * std::round(now / kPi);
      const double gap = std::abs(now - swing.place.x);
      if (gap > kLikelyShare * (level->uncertainty + own.uncertainty / norm(cross(own.axis, axis.axis)))) continue;
      proposals.push_back({.type = RegularityType::special_angle,
                           .links = {{equal(sum_of(swing), design.model.arc(swing.place.x)),
                                      {axis.leader, level->leader, own.leader},
                                      design.model.arc(gap)}},
                           .value = 0.0,
                           .is_angle = true});
      break;
    }
  }
}

}  // namespace trueup::intent
