#include "intent/features/reports.hpp"

#include "intent/clusters.hpp"
#include "intent/features/mirrors.hpp"
#include "intent/features/names.hpp"
#include "intent/features/screws.hpp"
#include "intent/repetition_gaps.hpp"

namespace trueup::intent {
namespace {

/// Takes off the last bits that a sum of round values is left with.
double tidied(double value) {
  constexpr double kDigits = 1e7;
  constexpr double kRounding = 1e-10;
  const double rounded = std::round(value * kDigits) / kDigits;
  return std::abs(rounded - value) < kRounding ? rounded : value;
}

class Reporter {
 public:
  Reporter(Design& design, const Layout& layout, const View& view)
      : design_(design), model_(design.model), layout_(layout), view_(view) {}

  FeatureReport feature(int index, std::span<const int> ids) const {
    const DesignFeature& own = layout_.features[index];
    FeatureReport report{.id = own.name,
                         .type = own.type,
                         .through = own.through,
                         .similar = layout_.features[layout_.similar_to[index]].name};
    for (const int face : own.faces)
      if (ids[face] != kNone) report.faces.push_back(ids[face]);
    std::ranges::sort(report.faces);
    if (own.axis != kNone) {
      report.origin = view_.point(place_of(index));
      report.axis = view_.direction(own.direction(model_));
    }
    if (own.seat != kNone) report.seat = view_.point(own.point_at(model_, own.seat));
    for (const auto& [name, dimension] : own.sizes) {
      const double value = value_of(model_, dimension.size.sum);
      report.sizes[name] = dimension.size.is_angle ? value / model_.size() : tidied(value);
      if (design_.part.precision.is_scan())
        report.uncertainties[name] = dimension.size.uncertainty / (dimension.size.is_angle ? model_.size() : 1);
    }
    if (is_hole(own.type)) report.screw = screw_for(report.sizes["diameter"], own.type == FeatureType::counterbore);
    return report;
  }

  PatternReport pattern(const Pattern& whole, const Repetition& own, int level) const {
    const Arrangement::Level& sizes = whole.arrangement.levels[level];
    const std::vector<Vec3> places = places_of(whole.repetition);
    const Vec3 first = centre_of_copy(places, own, 0);
    const Vec3 step = (centre_of_copy(places, own, own.count - 1) - first) / (own.count - 1);
    PatternReport report{.id = name_of_level(whole, level),
                         .type = own.type,
                         .count = own.count,
                         .degree = own.degree(),
                         .left_out = own.gaps};
    if (own.type == PatternType::circular) {
      const Axis axis = sizes.guide != kNone ? Axis{model_[sizes.guide].origin, model_[sizes.guide].axis} : own.axis;
      report.radius = tidied(axis.distance(first));
      report.angle = sizes.turn ? value_of(model_, sizes.turn->sum) / model_.size() : own.turn;
      report.full = own.is_full_circle();
      report.origin = view_.point(axis.foot(first));
      report.axis = view_.direction(axis.direction);
    } else {
      // Through holes may enter at different heights.
      const DesignFeature& one = layout_.features[own.members[0]];
      const Vec3 level_step = one.two_way && sizes.guide != kNone ? reject(step, one.direction(model_)) : step;
      // Open slots that lie side by side may differ in length.
      const Vec3 way = sizes.guide != kNone ? reject(level_step, one.run) : level_step;
      report.spacing = tidied(norm(way));
      report.origin = view_.point(own.type == PatternType::mirror ? first + step / 2 : first);
      report.axis = view_.direction(normalized(way));
    }
    for (const int member : own.members) report.features.push_back(layout_.features[member].name);
    if (own.of) report.of = std::make_shared<const PatternReport>(pattern(whole, *own.of, level + 1));
    return report;
  }

  /// The paper's section 3.2.2: parallel features, projected along their axes, on lines along the part's directions.
  std::vector<AlignmentReport> alignments(const std::vector<Direction>& directions) const {
    const auto main = std::span(directions).first(std::min(kImportantDirections, count_of(directions)));
    std::vector<AlignmentReport> all;
    for (const Direction& up : main)
      for (const Direction& along : main) {
        if (std::abs(dot(up.axis, along.axis)) > up.uncertainty + along.uncertainty) continue;
        for (const Group& line : lines_of(up, cross(up.axis, along.axis))) {
          add_alignment(line.ids, false, up, along, all);
          std::map<std::pair<int, bool>, std::vector<int>> alike;
          for (const int i : line.ids) {
            const DesignFeature& feature = layout_.features[i];
            alike[{layout_.similar_to[i], !feature.two_way && dot(feature.direction(model_), up.axis) < 0}].push_back(
                i);
          }
          for (const auto& entry : alike) add_alignment(entry.second, true, up, along, all);
        }
      }
    return all;
  }

 private:
  /// An open slot's is amid its floor.
  Vec3 place_of(int index) const {
    const DesignFeature& own = layout_.features[index];
    const Vec3 place = own.point_at(model_, own.entry);
    return place + dot(model_[own.lead].origin - place, own.run) * own.run;
  }

  Vec3 mean_step(const Repetition& whole, const Repetition& level) const {
    Vec3 sum;
    int copies = 0;
    for (const Stride& stride : strides_of(whole, level)) {
      sum += place_of(stride.to) - place_of(stride.from);
      copies += stride.copies;
    }
    return sum / std::max(copies, 1);
  }

  /// Copy after copy, with those that the steps of a row or a grid give to its gaps.
  std::vector<Vec3> places_of(const Repetition& whole) const {
    const std::vector<int> members = whole.by_place();
    const int size = whole.copy_size();
    const Vec3 outer = whole.gaps.empty() ? Vec3{} : mean_step(whole, whole);
    const Vec3 inner = whole.gaps.empty() || !whole.of ? Vec3{} : mean_step(whole, *whole.of);
    const auto reach = [&](int place) {
      const int copy = place / size;
      return copy * outer + (place - copy * size) * inner;
    };
    const Vec3 start = place_of(whole.members[0]) -
                       reach(static_cast<int>(std::ranges::find(members, whole.members[0]) - members.begin()));
    std::vector<Vec3> places(members.size());
    for (int i = 0; i < count_of(members); ++i)
      places[i] = members[i] != kNone ? place_of(members[i]) : start + reach(i);
    return places;
  }

  static Vec3 centre_of_copy(std::span<const Vec3> places, const Repetition& repetition, int copy) {
    return mean_of(places.subspan(copy * repetition.copy_size(), repetition.copy_size()));
  }

  std::vector<Group> lines_of(const Direction& up, const Vec3& aside) const {
    std::vector<Feature> offsets;
    for (int i = 0; i < count_of(layout_.features); ++i)
      if (const DesignFeature& feature = layout_.features[i];
          feature.axis != kNone && model_[feature.axis].is_axial()) {
        const FaceUncertainty& uncertainty = design_.faces[feature.lead].uncertainty;
        if (norm(cross(feature.direction(model_), up.axis)) <= up.uncertainty + uncertainty.direction)
          offsets.push_back({{dot(place_of(i), aside), 0, 0}, uncertainty.position, 0, i});
      }
    Proposals none;
    return propose_clusters(std::move(offsets), {.link = [](int, int) { return Link{}; }}, none);
  }

  void add_alignment(std::vector<int> members, bool by_type, const Direction& up, const Direction& along,
                     std::vector<AlignmentReport>& all) const {
    const auto place = [&](int i) { return dot(place_of(i), along.axis); };
    std::ranges::sort(members, {}, [&](int i) { return std::pair(place(i), i); });
    if (place(members.back()) - place(members.front()) <= design_.part.precision.loose) return;
    AlignmentReport& line =
        all.emplace_back(AlignmentReport{by_type, {}, view_.direction(along.axis), view_.direction(up.axis)});
    double area = 0;
    for (const int i : members) {
      line.features.push_back(layout_.features[i].name);
      line.origin += design_.faces[layout_.features[i].lead].area * place_of(i);
      area += design_.faces[layout_.features[i].lead].area;
    }
    line.origin = view_.point(line.origin / area);
  }

  Design& design_;
  const solve::Model& model_;
  const Layout& layout_;
  const View& view_;
};

}  // namespace

Recognition report_layout(Design& design, const Layout& layout, std::span<const int> ids, const View& view) {
  const Reporter reporter(design, layout, view);
  const std::vector<Direction> directions = directions_of(design);
  Recognition found{.alignments = reporter.alignments(directions)};
  for (int i = 0; i < count_of(layout.features); ++i) found.features.push_back(reporter.feature(i, ids));
  for (const Pattern& pattern : layout.patterns)
    found.patterns.push_back(reporter.pattern(pattern, pattern.repetition, 0));
  for (const Plane& mirror : find_mirror_planes(design, directions))
    found.mirror_planes.push_back(std::get<Plane>(view.of(mirror)));
  return found;
}

}  // namespace trueup::intent
