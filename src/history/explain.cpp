#include "history/explain.hpp"

#include <fmt/format.h>

#include <list>

#include "history/blank.hpp"
#include "history/sizing/compose.hpp"
#include "run/parallel.hpp"

namespace trueup::history {
namespace {

constexpr int kMostFaces = 1500;
constexpr std::int64_t kWork = 60'000'000;
/// One strategy may spend what would last for so many.
constexpr int kPeelsToAfford = 12;
/// In steps times faces.
constexpr std::int64_t kReplayWork = 30'000;
constexpr int kFacesOfAStep = 100;
constexpr double kNearEnough = 0.008;
/// As shares of the size: how far tools may stray from the faces that they cannot make.
constexpr std::array kReaches{0.002, 0.007, 0.015, 0.04};
/// A history that strays farther than this share of the size, or of the volume, is of another part.
constexpr double kFarthest = 0.1;

double tolerance_of(const Solid& solid) {
  const Precision& precision = solid.precision;
  constexpr double kFinest = 1e-5;
  const double coarsest = precision.is_scan() ? 1.5e-4 : 3e-5;
  return std::clamp(precision.noise, kFinest * precision.size, coarsest * precision.size);
}

struct Plan {
  const Blank* blank = nullptr;
  Recipe recipe;
  std::vector<Batch> batches;
  double cost = 0;
  bool is_tried = false;
};

class Explainer {
 public:
  Explainer(const Solid& solid, const std::vector<FaceId>& faces, const Frame& frame, const Names& names,
            const Modeller& modeller, const Deadline& deadline)
      : body_(solid, faces, frame, tolerance_of(solid)),
        names_(names),
        best_names_(names),
        modeller_(modeller),
        budget_(kWork, deadline),
        replays_(kReplayWork, deadline),
        chains_(brep::find_chains(solid, body_.faces())) {}

  Explanation run(Names& names) && {
    search();
    if (best_.program && !best_.comparison.is_exact()) drop_frail_blends();
    if (best_.program) names = best_names_;
    if (!best_.program) best_.reason = reason();
    return std::move(best_);
  }

 private:
  void search() {
    constexpr int kRounds = 3;
    // Blends that the modeller cannot make, or makes otherwise, are left to the sweeps in the next round.
    for (size_t round = 0, refused = 0; round < kRounds && (round == 0 || refused_.size() > refused); ++round) {
      refused = refused_.size();
      plan(blank_without({}));
      if (const std::set<FaceId> dear = dear_faces(); !dear.empty()) plan(blank_without(dear));
      if (try_best() || (refused_.size() == refused && try_best())) return;
    }
    refused_.insert(body_.faces().begin(), body_.faces().end());
    plan(blank_without({}));
    if (try_best()) return;
    approximate();
  }

  /// Without the chains that no sweep makes, and those among the `dear` faces. Null if there is such a one already.
  const Blank* blank_without(const std::set<FaceId>& dear) {
    if (budget_.is_spent()) return nullptr;
    Blank& blank = blanks_.emplace_back(Blank{body_.solid()});
    blank.take_off(body_, chains_, [&](const brep::Chain& chain) {
      const std::vector<FaceId> faces = chain.faces();
      return std::ranges::none_of(faces, [&](FaceId face) { return refused_.contains(face); }) &&
             (needs_blending(blank.solid, chain) ||
              std::ranges::all_of(faces, [&](FaceId face) { return dear.contains(face); }));
    });
    if (std::ranges::count(blanks_, blank.blended, &Blank::blended) > 1) {
      blanks_.pop_back();
      return nullptr;
    }
    blank.prepare(body_, budget_, {}, {});
    return &blank;
  }

  /// More strategies are tried while the best recipe is wasteful.
  void plan(const Blank* blank, bool is_thorough = true) {
    constexpr int kFoci = 3;
    constexpr int kFirstStrategies = 4;
    if (blank == nullptr || !blank->peeler) return;
    std::vector<Strategy> strategies{{0.3, 1.3}, {1, 1}, {0.6, 3}, {0.6, 0.4}};
    const std::vector<int> foci = blank->peeler->foci();
    for (const int focus : std::span(foci).first(std::min(kFoci, count_of(foci))))
      strategies.insert(strategies.end(), {{0.3, 1.3, focus}, {1, 1, focus}});
    const std::span<const Strategy> all = strategies;
    if (plan_with(*blank, all.first(kFirstStrategies)) >= 1 && is_thorough)
      plan_with(*blank, all.subspan(kFirstStrategies));
  }

  /// Returns the least waste of a recipe that works.
  double plan_with(const Blank& blank, std::span<const Strategy> strategies) {
    constexpr double kWastePrice = 0.15;
    constexpr double kGapPrice = 20;
    const std::int64_t share = budget_.left() / kPeelsToAfford;
    std::vector<Budget> budgets(strategies.size(), Budget(share, budget_.deadline()));
    std::vector<Plan> found(strategies.size(), Plan{&blank});
    parallel_for(count_of(strategies), [&](int i) {
      Plan& one = found[i];
      one.recipe = blank.peeler->peel(strategies[i], budgets[i]);
      const bool may_do = one.recipe.unmade.empty() && (is_rough_ || !one.recipe.has_gaps);
      if (may_do && !one.recipe.tools.empty()) one.batches = schedule(one.recipe.tools, *blank.target);
      one.cost = count_of(one.batches) + count_of(blank.finishes) + kWastePrice * one.recipe.waste +
                 (one.recipe.has_gaps ? kGapPrice : 0);
    });
    for (const Budget& budget : budgets) budget_.spend(share - budget.left());
    double least_waste = INFINITY;
    for (Plan& one : found) {
      if (!one.batches.empty()) least_waste = std::min(least_waste, one.recipe.waste);
      const auto is_same = [&](const Plan& other) {
        return other.blank == &blank && other.cost == one.cost && other.recipe.unmade == one.recipe.unmade;
      };
      if (std::ranges::none_of(plans_, is_same)) plans_.push_back(std::move(one));
    }
    return least_waste;
  }

  /// The one that came nearest among those of the last blank that has any.
  const Plan* last_plan() const {
    const auto rank = [&](const Plan& one) {
      return std::tuple(one.blank != plans_.back().blank, one.recipe.unmade.size(), one.cost);
    };
    return plans_.empty() ? nullptr : &*std::ranges::min_element(plans_, {}, rank);
  }

  /// Blends that took tools of their own, or that none could make, are better steps by themselves.
  std::set<FaceId> dear_faces() const {
    std::set<FaceId> blends;
    for (const brep::Chain& chain : chains_)
      for (const FaceId face : chain.faces()) blends.insert(face);
    if (last_plan() == nullptr) return blends;
    const Recipe& recipe = last_plan()->recipe;
    std::set<FaceId> dear(recipe.unmade.begin(), recipe.unmade.end());
    for (const Tool& tool : recipe.tools)
      if (2 * std::ranges::count_if(tool.faces, [&](FaceId face) { return blends.contains(face); }) >
          count_of(tool.faces))
        dear.insert(tool.faces.begin(), tool.faces.end());
    std::erase_if(dear, [&](FaceId face) { return !blends.contains(face); });
    return dear;
  }

  /// The cheapest that has not been tried, and that blends nothing which is known to fail. True if it is exact.
  bool try_best() {
    Plan* best = nullptr;
    for (Plan& one : plans_)
      if (!one.is_tried && !one.batches.empty() && (best == nullptr || one.cost < best->cost) &&
          std::ranges::none_of(one.blank->blended, [&](FaceId face) { return refused_.contains(face); }))
        best = &one;
    return best != nullptr && try_plan(*best);
  }

  /// Those that failed; else those that came out otherwise; else those beside a face that did.
  void refuse_chains(const Blank& blank, const Replay& replay, std::span<const FaceId> left_out) {
    const auto is_left_out = [&](FaceId face) { return std::ranges::binary_search(left_out, face); };
    const std::array<std::function<bool(FaceId)>, 3> signs{
        [&](FaceId face) { return std::ranges::count(replay.failed, face) > 0; }, is_left_out,
        [&](FaceId face) { return std::ranges::any_of(body_.solid().neighbours_of(face), is_left_out); }};
    const size_t before = refused_.size();
    for (size_t sign = 0; sign < signs.size() && refused_.size() == before; ++sign)
      for (const Finish& finish : blank.finishes)
        for (const std::vector<FaceId>& chain : finish.chains)
          if (std::ranges::any_of(chain, signs[sign])) refused_.insert(chain.begin(), chain.end());
  }

  bool try_plan(Plan& one) {
    one.is_tried = true;
    const std::int64_t work = std::int64_t{count_of(one.batches)} * (kFacesOfAStep + count_of(body_.faces()));
    if (!replays_.covers(work)) return false;
    replays_.spend(work);
    has_replayed_ = true;
    Names names = names_;
    Program program = compose(one.batches, one.blank->finishes, *one.blank->target, names);
    const std::optional<Replay> replay = modeller_(program);
    // A modeller that hangs on one is likely to on the next.
    if (!replay) replays_.spend(kReplayWork / 2);
    if (!replay || !replay->is_valid) return false;
    for (const FaceId chain : replay->failed) program.drop_chain(chain);
    const Comparison comparison = compare(*replay, program.pose, body_, one.blank->blended);
    // What strays only where chords stand for splines can get no better.
    const bool is_final = replay->failed.empty() && comparison.deviation <= 2 * kSplineAllowance * body_.size() &&
                          std::ranges::any_of(comparison.left_out, [&](FaceId face) {
                            return one.blank->target->has(face) && (*one.blank->target)[face].allowance > 0;
                          });
    refuse_chains(*one.blank, *replay, comparison.left_out);
    double volume = 0;
    for (const FaceId face : body_.faces()) volume += body_[face].outline.mass().volume;
    const double error = std::max(comparison.deviation / body_.size(), std::abs(replay->volume / volume - 1) / 2);
    if (error < least_error_ || comparison.is_exact()) {
      least_error_ = error;
      best_ = {std::move(program), comparison};
      best_names_ = std::move(names);
    }
    return comparison.is_exact() || is_final;
  }

  /// A small blend on faces that are only near the solid's adds little, and may fail in another version of the
  /// modeller.
  void drop_frail_blends() {
    const auto is_left_out = [&](FaceId face) { return std::ranges::binary_search(best_.comparison.left_out, face); };
    const auto is_frail = [&](FaceId face) {
      return is_left_out(face) || std::ranges::any_of(body_.solid().neighbours_of(face), is_left_out);
    };
    Program program = *best_.program;
    std::set<FaceId> blended;
    for (const Step& step : best_.program->steps) {
      if (!step.is_blend()) continue;
      if (best_.program->value(step.size) < kNearEnough * body_.size() && std::ranges::any_of(step.faces, is_frail)) {
        for (const BrokenEdge& edge : step.edges) program.drop_chain(edge.chain);
      } else {
        blended.insert(step.faces.begin(), step.faces.end());
      }
    }
    const std::optional<Replay> replay =
        program.steps.size() < best_.program->steps.size() ? modeller_(program) : std::nullopt;
    if (!replay || !replay->is_valid || !replay->failed.empty()) return;
    Comparison comparison = compare(*replay, program.pose, body_, blended);
    if (comparison.deviation <= std::max(best_.comparison.deviation, kNearEnough * body_.size()))
      best_ = {std::move(program), std::move(comparison)};
  }

  /// Does without small details, and then also without the faces that stop the search.
  void approximate() {
    constexpr int kRounds = 3;
    refused_.clear();
    is_rough_ = true;
    replays_ = Budget(kReplayWork, replays_.deadline());
    budget_ = Budget(kWork, budget_.deadline());
    for (const double share : kReaches) {
      if (least_error_ < std::max(share, kNearEnough) || budget_.is_spent()) return;
      const double reach = share * body_.size();
      Blank base{body_.solid()};
      base.take_off(body_, chains_, [&](const brep::Chain& chain) {
        return chain.blends[0].size > reach && needs_blending(base.solid, chain) &&
               !refused_.contains(chain.faces()[0]);
      });
      std::map<FaceId, double> allowances = base.details(body_, reach);
      std::set<FaceId> ignored;
      for (int round = 0; round < kRounds && !budget_.is_spent(); ++round) {
        Blank& blank = blanks_.emplace_back(Blank{base.solid, base.finishes, base.blended});
        blank.prepare(body_, budget_, allowances, ignored);
        plans_.clear();
        plan(&blank, round == 0);
        if (last_plan() == nullptr) return;
        const std::vector<FaceId> unmade = last_plan()->recipe.unmade;
        const bool has_gaps = last_plan()->recipe.has_gaps;
        for (int tries = 0; tries < (has_gaps ? 1 : 2) && least_error_ >= std::max(share, kNearEnough); ++tries)
          try_best();
        if (unmade.empty() || least_error_ < std::max(share, kNearEnough)) break;
        for (const FaceId face : unmade) {
          const double before = allowances[face];
          allowances[face] = ignored.contains(face) ? 1.3 * before : std::max(before, reach);
          if (before > 0) ignored.insert(face);
        }
      }
    }
  }

  std::string reason() const {
    if (budget_.is_spent()) return "the search reached its limit of work or time";
    if (has_replayed_) return "the steps that were found do not rebuild the solid";
    const auto free_forms =
        std::ranges::count_if(body_.faces(), [&](FaceId face) { return !body_.solid().faces[face].primitive; });
    return free_forms > 0 ? fmt::format("{} of its faces are free-form, and no sweep comes near them", free_forms)
                          : "no extrusions and revolutions were found that give its faces";
  }

  Target body_;
  const Names& names_;
  Names best_names_;
  const Modeller& modeller_;
  Budget budget_;
  Budget replays_;
  std::vector<brep::Chain> chains_;
  std::list<Blank> blanks_;
  std::list<Plan> plans_;
  std::set<FaceId> refused_;
  bool is_rough_ = false;
  bool has_replayed_ = false;
  double least_error_ = kFarthest;
  Explanation best_;
};

}  // namespace

Explanation explain(const Solid& solid, const std::vector<FaceId>& faces, const Frame& frame, Names& names,
                    const Modeller& modeller, const Deadline& deadline) {
  if (count_of(faces) > kMostFaces)
    return {.reason = fmt::format("it has {} faces, and histories are sought for up to {}", faces.size(), kMostFaces)};
  return Explainer(solid, faces, frame, names, modeller, deadline).run(names);
}

}  // namespace trueup::history
