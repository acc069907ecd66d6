#include "drawing/runs.hpp"

#include <array>

#include "drawing/evidence.hpp"

namespace trueup::drawing {
namespace {

/// By Kind: the chords that leave a fit something to get wrong.
constexpr std::array kFewestChords{1, 3, 7};

/// A short, noisy stretch of an oval may fit none, so a first failure is tried again at twice the length.
constexpr int kSecondChances = 2;

/// An ellipse has two more unknowns than a circle, so it must reach this many chords further to be preferred.
constexpr int kChordsForEllipse = 3;

/// After a run that fits by chance, the search goes on this share of its length further.
constexpr int kSkipDivisor = 2;

bool is_straight(const Element& element) { return element.piece.is_straight(); }

std::vector<Sample> samples_of(std::span<const Element> elements) {
  std::vector<Sample> samples;
  for (const Element& element : elements) samples.insert(samples.end(), element.samples.begin(), element.samples.end());
  return samples;
}

class RunFinder {
 public:
  RunFinder(const Chain& chain, const Rules& rules) : chain_(chain), rules_(rules), size_(count_of(chain.elements)) {}

  /// The longest run of each kind through `first` that reaches further than a simpler kind, the longest first.
  /// None starts before `earliest`.
  std::vector<Run> candidates(int first, int earliest) const {
    std::vector<Run> runs;
    const bool chords = is_straight(chain_.elements[first]);
    int least = 1;
    for (const Kind kind : {Kind::line, Kind::circle, Kind::ellipse}) {
      if (kind == Kind::ellipse && !rules_.ellipses) break;
      if (kind == Kind::ellipse && chords) least += kChordsForEllipse - 1;
      const auto run = longest(kind, first, chords ? std::max(least, kFewestChords.at(static_cast<int>(kind))) : least);
      if (!run) continue;
      least = run->count + 1;
      runs.insert(runs.begin(), grown(kind, *run, -1, first - earliest));
    }
    return runs;
  }

  std::optional<Run> fit(Kind kind, int first, int count) const {
    const auto elements = std::span(chain_.elements).subspan(first, count);
    const bool chords = std::ranges::all_of(elements, is_straight);
    const auto is_side = [&](const Element& e) {
      return is_straight(e) && norm(e.piece.to - e.piece.from) > rules_.tolerance;
    };
    if (kind != Kind::line && !chords && std::ranges::any_of(elements, is_side)) return std::nullopt;
    const Vec2 from = elements.front().piece.from;
    const Vec2 to = chain_.closed && count == size_ ? from : elements.back().piece.to;
    const auto piece = fit_between(kind, from, to, samples_of(elements));
    if (!piece || (chords && piece->arc() && !sag_of(*piece->arc(), elements, rules_))) return std::nullopt;
    return Run{first, count, *piece};
  }

 private:
  std::optional<Run> longest(Kind kind, int first, int count) const {
    const int room = size_ - first;
    for (int chance = 0; count <= room && chance <= (kind == Kind::line ? 0 : kSecondChances); ++chance) {
      if (const auto run = fit(kind, first, count)) return grown(kind, *run, 1, room - count);
      if (count == room) break;
      count = std::min(2 * count, room);
    }
    return std::nullopt;
  }

  /// Takes in up to `room` more elements at the finish (`side` 1) or the start (-1), by doubling and then halving.
  Run grown(Kind kind, Run run, int side, int room) const {
    bool doubling = true;
    for (int step = 1; room > 0; step = doubling ? std::min(2 * step, room) : (room + 1) / 2) {
      if (const auto longer = fit(kind, side > 0 ? run.first : run.first - step, run.count + step)) {
        run = *longer;
        room -= step;
      } else {
        room = step - 1;
        doubling = false;
      }
    }
    return run;
  }

  const Chain& chain_;
  const Rules& rules_;
  int size_;
};

Element merged(const Run& run, const Chain& chain, const Rules& rules) {
  const auto parts = std::span(chain.elements).subspan(run.first, run.count);
  if (run.count == 1 && !parts[0].piece.bezier()) return parts[0];
  Element element{run.piece, samples_of(parts), {}, 0, true};
  for (const Element& part : parts) {
    element.paths.insert(element.paths.end(), part.paths.begin(), part.paths.end());
    element.sag = std::max(element.sag, part.sag);
  }
  sort_unique(element.paths);
  if (run.piece.arc() && std::ranges::all_of(parts, is_straight)) element.sag = *sag_of(*run.piece.arc(), parts, rules);
  return element;
}

std::optional<Run> whole_oval(const Chain& chain, const Rules& rules) {
  const int size = count_of(chain.elements);
  const RunFinder finder(chain, rules);
  if (auto circle = finder.fit(Kind::circle, 0, size)) return circle;
  return rules.ellipses ? finder.fit(Kind::ellipse, 0, size) : std::nullopt;
}

/// A closed chain may start in the middle of an arc. It is turned to start where its first run ends.
void start_between_runs(Chain& chain, const Rules& rules) {
  // The few chords that were left of that arc may be too few for a run, so the second run's end is safer still.
  for (int turn = 0; turn < kFewestChords[1]; ++turn) {
    const std::vector<Run> runs = RunFinder(chain, rules).candidates(0, 0);
    const int count = runs.empty() ? 1 : runs[0].count;
    std::ranges::rotate(chain.elements, chain.elements.begin() + count);
    if (count > 1) break;
  }
}

std::vector<Element> with_runs_merged(const Chain& chain, const Rules& rules) {
  const RunFinder finder(chain, rules);
  const auto begin = chain.elements.begin();
  std::vector<Element> result;
  int settled = 0;
  for (int at = 0; at < count_of(chain.elements);) {
    std::vector<Run> runs = finder.candidates(at, settled);
    const int reach = runs.empty() ? 1 : runs[0].first + runs[0].count - at;
    // A lone chord is left open, for a later arc to grow back over.
    std::erase_if(runs, [&](const Run& run) { return run.count == 1 && is_straight(begin[run.first]); });
    const auto run = std::ranges::find_if(runs, [&](const Run& r) { return stands_out(r, chain, rules); });
    if (run == runs.end()) {
      at += std::max(1, reach / kSkipDivisor);
      continue;
    }
    result.insert(result.end(), begin + settled, begin + run->first);
    result.push_back(merged(*run, chain, rules));
    at = settled = run->first + run->count;
  }
  result.insert(result.end(), begin + settled, chain.elements.end());
  return result;
}

void recognise_once(Chain& chain, const Rules& rules) {
  if (chain.closed) {
    if (const auto run = whole_oval(chain, rules)) {
      chain.elements = {merged(*run, chain, rules)};
      return;
    }
    start_between_runs(chain, rules);
  }
  chain.elements = with_runs_merged(chain, rules);
}

}  // namespace

void recognise_runs(Chain& chain, const Rules& rules) {
  recognise_once(chain, rules);
  // An arc that was drawn as chords can join one that was drawn as a curve only now.
  if (chain.elements.size() > 1 && std::ranges::any_of(chain.elements, &Element::changed)) recognise_once(chain, rules);
}

}  // namespace trueup::drawing
