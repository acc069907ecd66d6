#include "intent/beautify.hpp"

#include <fmt/core.h>

#include <map>

#include "intent/arrangements.hpp"
#include "intent/derived.hpp"
#include "intent/features/layout.hpp"
#include "intent/selector.hpp"
#include "intent/split_corners.hpp"
#include "solve/equations.hpp"

namespace trueup::intent {
namespace {

constexpr double kSparedUncertainty = 100;
/// Of the budget that is left, so that thousands of corners do not cost a part its round sizes.
constexpr double kShareOfRound = 0.4;
constexpr std::array kOwnSizes{Bond::radius, Bond::major_radius, Bond::half_angle};

/// Each round looks at the part as the earlier ones left it: that is how regularities depend on those of other types,
/// and it measures an angle between two groups of faces on all of them.
class Rounds {
 public:
  Rounds(Design& design, const BeautifyOptions& options, std::set<int> spared, Budget& budget)
      : design_(design), options_(options), budget_(budget), selector_(design, options, std::move(spared), budget) {}

  void run() {
    propose_topology(design_, proposals_);
    if (design_.has_tolerance()) propose_joined_corners(design_, proposals_);
    const int required = count_of(proposals_);
    propose_parallels(design_, proposals_);
    come_after(required);
    decide();

    propose_right_angles(design_, directions_, proposals_);
    propose_symmetric_directions(design_, directions_, proposals_);
    propose_shared_bearings(design_, directions_, proposals_);
    propose_coordinate_directions(design_, directions_, proposals_);
    decide();

    propose_shared_places(design_, directions_, proposals_);
    propose_tangencies(design_, proposals_);
    if (design_.has_tolerance()) equalise_patterns();
    for (const Bond which : kOwnSizes) propose_equal_sizes(design_, face_sizes(design_, which), which, proposals_);
    decide();

    choose_unit();
    for (const Bond which : kOwnSizes)
      propose_special_sizes(design_, narrowed(face_sizes(design_, which)), unit_, false, proposals_);
    propose_special_sizes(design_, angles_between(design_, directions_), unit_, true, proposals_);
    decide();

    propose_axis_intersections(design_, directions_, proposals_);
    const Layout layout = recognise_layout(design_, directions_, options_.pattern_rules);
    std::vector<bool> arranged(design_.faces.size());
    propose_layout(design_, layout, arranged, proposals_);
    std::vector<Size> sizes = propose_arrangements(design_, directions_, arranged, proposals_);
    // A pattern explains more than two of its members being in line with something.
    const int patterns = count_of(proposals_);
    propose_equal_positions(design_, directions_, {}, proposals_);
    come_after(patterns);
    decide();

    std::ranges::copy(sizes_in(layout), std::back_inserter(sizes));
    propose_sizes(narrowed(std::move(sizes)), true);
    propose_centring(design_, directions_, layout, proposals_);
    decide();

    propose_special_sizes(design_, distances_along(design_, directions_), unit_, true, proposals_);
    propose_coordinate_positions(design_, directions_, unit_, proposals_);
    decide();

    propose_for_derived_features();
    decide();
  }

 private:
  void decide() {
    budget_.lend(kShareOfRound, [&] { selector_.decide(std::exchange(proposals_, {})); });
    directions_ = directions_of(design_);
  }

  /// The later proposals wait for so many first ones.
  void come_after(int count) {
    if (count == 0) return;
    Regularity gate{.after = std::vector<int>(count)};
    std::iota(gate.after.begin(), gate.after.end(), 0);
    for (Regularity& later : std::span(proposals_).subspan(count)) later.after.push_back(count_of(proposals_));
    proposals_.push_back(std::move(gate));
  }

  /// Loose radii overlap, and then only its place tells which others a hole is like.
  void equalise_patterns() {
    decide();
    const Layout layout = recognise_layout(design_, directions_, options_.pattern_rules);
    const auto radius_of = [](int face) { return sum_of(measure(solve::Quantity::radius, face)); };
    for (const Pattern& pattern : layout.patterns) {
      const std::vector<int>& members = pattern.repetition.members;
      const int first = layout.features[members[0]].lead;
      if (members.size() < 3 || !design_.model[first].has_radius()) continue;
      Regularity& alike =
          proposals_.emplace_back(Regularity{.type = RegularityType::equal_lengths, .bond = Bond::radius});
      for (const int member : std::span(members).subspan(1))
        if (const int face = layout.features[member].lead; design_.model[face].has_radius())
          alike.links.push_back({equal(radius_of(first), radius_of(face)),
                                 {first, face},
                                 std::abs(design_.model[face].radius - design_.model[first].radius)});
    }
    decide();
  }

  void choose_unit() {
    std::vector<Reading> lengths;
    for (const auto& sizes : {face_sizes(design_, Bond::radius), distances_along(design_, directions_)})
      for (const Size& size : sizes) lengths.push_back(reading_of(design_, size));
    unit_ = unit_of(lengths);
  }

  /// A fillet alone may have almost any radius, but not between its neighbours.
  std::vector<Size> narrowed(std::vector<Size> sizes) {
    budget_.lend(kShareOfRound, [&] {
      for (Size& size : sizes)
        size.uncertainty = std::clamp(selector_.uncertainty(size.sum), holding_limit(design_.model),
                                      std::max(size.uncertainty, holding_limit(design_.model)));
    });
    return sizes;
  }

  /// Lengths and angles, each among their own kind.
  void propose_sizes(const std::vector<Size>& sizes, bool tie) {
    for (const bool angles : {false, true}) {
      std::vector<Size> some;
      std::ranges::copy_if(sizes, std::back_inserter(some), [&](const Size& size) { return size.is_angle == angles; });
      propose_special_sizes(design_, some, unit_, tie, proposals_);
    }
  }

  /// Most of these hold by now, and are left out.
  void propose_for_derived_features() {
    const DerivedFeatures derived = derive_features(design_);
    propose_sizes(derived.lengths, true);
    propose_sizes(derived.angles, true);
    propose_parallel_lines(design_, directions_, derived.lines, proposals_);
    if (!derived.points.empty()) propose_equal_positions(design_, directions_, derived.points, proposals_);
    for (Regularity& regularity : proposals_)
      for (Link& link : regularity.links)
        if (link.gap < holding_limit(design_.model) / 100) link.outcome = Outcome::needless;
  }

  Design& design_;
  const BeautifyOptions& options_;
  Budget& budget_;
  Selector selector_;
  Proposals proposals_;
  std::vector<Direction> directions_;
  Scale unit_ = Scale::millimetres;
};

std::string reason_for(Outcome outcome, double gap, bool is_angle) {
  switch (outcome) {
    case Outcome::conflict:
      return "it conflicts with regularities that come before it";
    case Outcome::overconstrained:
      return "too few degrees of freedom are left for it";
    case Outcome::misfit:
      return fmt::format("it is {:.2g}{} off, more than the data allows", gap, is_angle ? " degrees" : " mm");
    case Outcome::unsupported:
      return "a regularity that it depends on was rejected";
    case Outcome::invalid:
      return "the solid was invalid with it";
    case Outcome::overruled:
      return "it conflicts with a stated constraint";
    case Outcome::skipped:
      return "it was not tried, for want of work or time";
    default:
      return {};
  }
}

}  // namespace

void beautify(Design& design, const BeautifyOptions& options, std::set<int> spared, Budget& budget) {
  if (design.faces.empty()) return;
  // The best known member leads a cluster, and a spared face must not.
  std::map<int, FaceUncertainty> measured;
  for (const int face : spared) {
    FaceUncertainty& uncertainty = design.faces[face].uncertainty;
    measured[face] = uncertainty;
    for (double* part : {&uncertainty.direction, &uncertainty.position, &uncertainty.radius, &uncertainty.major_radius,
                         &uncertainty.half_angle})
      *part *= kSparedUncertainty;
  }
  Rounds(design, options, std::move(spared), budget).run();
  for (const auto& [face, uncertainty] : measured) design.faces[face].uncertainty = uncertainty;
  tidy(design);
}

Budget budget_for(const Design& design, const Deadline& deadline) {
  constexpr std::int64_t kSteps = 400'000'000;
  constexpr std::int64_t kStepsPerFace = 40'000;
  return Budget(kSteps + kStepsPerFace * design.face_count(), deadline);
}

int count_skipped(const Design& design) {
  return static_cast<int>(std::ranges::count_if(design.regularities, [](const Regularity& regularity) {
    return std::ranges::count(regularity.links, Outcome::skipped, &Link::outcome) > 0;
  }));
}

void bind_alike(Design& design) {
  Proposals proposals;
  const auto bind = [&] {
    for (const Regularity& regularity : std::exchange(proposals, {}))
      for (const Link& link : regularity.links)
        if (!link.hopeless) design.bind(regularity.bond, link.faces.front(), link.faces.back());
  };
  if (design.faces.empty()) return;
  propose_parallels(design, proposals);
  bind();
  propose_shared_places(design, directions_of(design), proposals);
  propose_equal_sizes(design, face_sizes(design, Bond::radius), Bond::radius, proposals);
  bind();
}

void tidy(Design& design) {
  constexpr double kDigits = 1e7;
  constexpr double kZero = 1e-14;
  solve::Model& model = design.model;
  const auto round = [&](double& value) {
    const double rounded = std::round(value * kDigits) / kDigits;
    value = std::abs(rounded - value) <= model.precision() ? rounded + 0.0 : value;
  };
  const auto clean = [&](double part) { return std::abs(part) < kZero ? 0 : part; };
  for (int f = 0; f < design.face_count(); ++f) {
    solve::Element& e = model[f];
    const solve::Element& leader = model[design.leader(Bond::direction, f)];
    if (norm(cross(e.axis, leader.axis)) < kZero * 10)
      e.axis = std::copysign(1, dot(e.axis, leader.axis)) * leader.axis;
    if (design.leads(Bond::direction, f)) e.axis = normalized({clean(e.axis.x), clean(e.axis.y), clean(e.axis.z)});
    for (double* value : {&e.radius, &e.major_radius, &e.origin.x, &e.origin.y, &e.origin.z}) round(*value);
  }
}

Primitive surface_of(Design& design, int face) {
  solve::Element own = design.model[face];
  const bool flat = own.is(solve::ElementType::plane);
  const int leader = design.leader(flat ? Bond::plane : Bond::axis, face);
  if (leader != face && (flat || own.is(solve::ElementType::cylinder)) &&
      violation(design.model, flat ? solve::coplanar(leader, face) : solve::coaxial(leader, face)) <=
          holding_limit(design.model)) {
    own.origin = design.model[leader].origin;
    own.axis = (flat ? std::copysign(1, dot(own.axis, design.model[leader].axis)) : 1) * design.model[leader].axis;
  }
  return primitive_of(own);
}

std::vector<RegularityReport> report_regularities(const Design& design) {
  std::vector<RegularityReport> reports;
  for (const Regularity& regularity : design.regularities) {
    // One entry for the links that hold, and one for each cause of rejection.
    std::map<Outcome, std::pair<RegularityReport, double>> parts;
    for (const Link& link : regularity.links) {
      if (link.outcome == Outcome::needless) continue;
      const RegularityReport blank{
          regularity.type,     {},
          regularity.value,    regularity.is_angle,
          regularity.priority, link.holds() ? ConstraintStatus::implied : ConstraintStatus::rejected};
      auto& [report, gap] = parts.try_emplace(link.holds() ? Outcome::implied : link.outcome, blank, 0).first->second;
      report.faces.insert(report.faces.end(), link.faces.begin(), link.faces.end());
      report.status = link.outcome == Outcome::enforced ? ConstraintStatus::enforced : report.status;
      gap = std::max(gap, link.gap);
    }
    const bool turns =
        regularity.is_angle || regularity.type == RegularityType::equal_angles ||
        (regularity.type >= RegularityType::parallel && regularity.type <= RegularityType::special_angle);
    for (auto& [outcome, part] : parts) {
      sort_unique(part.first.faces);
      part.first.reason = reason_for(outcome, turns ? part.second / design.model.arc(kDegree) : part.second, turns);
      reports.push_back(std::move(part.first));
    }
  }
  return reports;
}

}  // namespace trueup::intent
