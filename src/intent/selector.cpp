#include "intent/selector.hpp"

#include <queue>

#include "intent/priority.hpp"

namespace trueup::intent {
namespace {

/// The first-order test may be off by this factor before the exact one overrules it.
constexpr double kStrainAllowed = 1.5;
constexpr int kMostRetreats = 5;
/// From so near, Newton's method takes three steps, unless the solution is singular.
constexpr int kNewtonSteps = 7;

bool any_holds(const Regularity& regularity) {
  return std::ranges::any_of(regularity.links,
                             [](const Link& link) { return link.holds() || link.outcome == Outcome::needless; });
}

}  // namespace

Selector::Selector(Design& design, const BeautifyOptions& options, std::set<int> spared, Budget& budget)
    : design_(design), options_(options), spared_(std::move(spared)), budget_(budget) {
  solve::Quadratics costs = design.costs(design.model);
  metric_ = solve::metric_of(costs);
  refit_.emplace(design, solve::Elimination(design.model.variables()), std::move(costs));
  if (options.solvability == Solvability::freedom) graph_.emplace();
}

void Selector::decide(Proposals proposals) {
  std::vector<int> waiting_for(proposals.size());
  std::vector<std::vector<int>> dependents(proposals.size());
  std::priority_queue<std::pair<double, int>> ready;
  for (int i = 0; i < count_of(proposals); ++i) {
    Regularity& regularity = proposals[i];
    // One with no links only orders the others.
    regularity.priority = regularity.links.empty() ? 0 : priority_of(regularity, design_, options_);
    for (const auto* list : {&regularity.needs, &regularity.after})
      for (const int other : *list) dependents[other].push_back(i);
    waiting_for[i] = count_of(regularity.needs) + count_of(regularity.after);
    if (waiting_for[i] == 0) ready.emplace(regularity.priority, -i);
  }

  for (Accepted& one : accepted_) one.is_new = false;
  const size_t first_decided = design_.regularities.size();
  std::vector<Regularity*> round(proposals.size());
  while (!ready.empty()) {
    const int next = -ready.top().second;
    ready.pop();
    round[next] = &proposals[next];
    if (proposals[next].priority > 0) {
      round[next] = &design_.regularities.emplace_back(std::move(proposals[next]));
      decide_links(*round[next], round);
    }
    for (const int other : dependents[next])
      if (--waiting_for[other] == 0) ready.emplace(proposals[other].priority, -other);
  }
  settle();
  for (size_t i = first_decided; i < design_.regularities.size(); ++i)
    for (const Regularity& regularity = design_.regularities[i]; const Link& link : regularity.links)
      if (regularity.bond != Bond::none && link.holds())
        design_.bind(regularity.bond, link.faces.front(), link.faces.back());
}

double Selector::uncertainty(const solve::Sum& sum) {
  if (budget_.is_spent()) return INFINITY;
  const double uncertainty = refit_->uncertainty(sum);
  budget_.spend(refit_->take_work());
  return uncertainty;
}

void Selector::decide_links(Regularity& regularity, std::span<Regularity* const> round) {
  const bool supported = std::ranges::all_of(regularity.needs, [&](int other) { return any_holds(*round[other]); });
  for (size_t i = 0; i < regularity.links.size(); ++i) {
    Link& link = regularity.links[i];
    const Link* rounder = regularity.instead_of != kNone ? &round[regularity.instead_of]->links[i] : nullptr;
    if (link.outcome == Outcome::needless ||
        (rounder != nullptr && (rounder->holds() || rounder->outcome == Outcome::needless))) {
      link.outcome = Outcome::needless;
    } else if (link.hopeless) {
      link.outcome = Outcome::misfit;
    } else if (std::ranges::any_of(link.faces, [&](int face) { return spared_.contains(face); })) {
      link.outcome = Outcome::invalid;
    } else if (budget_.is_spent()) {
      link.outcome = Outcome::skipped;
    } else {
      link.outcome = supported ? attempt(link) : Outcome::unsupported;
      budget_.spend(refit_->take_work());
    }
    if (!link.holds()) link.constraint = {};
  }
}

bool Selector::define_objects_in(const solve::Constraint& constraint) {
  for (const int id : elements_in(constraint)) {
    const solve::Constraint& definition = design_.definition_of(id);
    if (definition.empty() || !defined_.insert(id).second) continue;
    if (!define_objects_in(definition) || refit_->attempt(definition) == Outcome::skipped) {
      defined_.erase(id);
      return false;
    }
    if (graph_) graph_->add(design_.model, definition);
    accepted_.push_back({&definition, nullptr, id});
  }
  return true;
}

Outcome Selector::attempt(Link& link) {
  if (!define_objects_in(link.constraint)) return Outcome::skipped;
  const size_t edges = graph_ ? graph_->size() : 0;
  if (graph_ && !graph_->add(design_.model, link.constraint)) return Outcome::overconstrained;
  link.outcome = refit_->attempt(link.constraint);
  if (link.holds()) accepted_.push_back({&link.constraint, &link});
  if (graph_ && !link.holds()) graph_->shrink_to(edges);
  return link.outcome;
}

solve::ConstraintList Selector::constraints() const {
  solve::ConstraintList list;
  list.reserve(accepted_.size());
  for (const Accepted& one : accepted_) list.push_back(one.constraint);
  return list;
}

void Selector::give_up(Outcome cause, const std::function<bool(size_t)>& at_fault) {
  std::vector<Accepted> kept;
  for (size_t i = 0; i < accepted_.size(); ++i) {
    if (!at_fault(i)) {
      kept.push_back(accepted_[i]);
    } else if (accepted_[i].link != nullptr) {
      accepted_[i].link->outcome = cause;
    } else {
      defined_.erase(accepted_[i].object);
    }
  }
  accepted_ = std::move(kept);
}

/// Newton's method on the exact constraints. Those that prove to be in conflict after all are given up.
std::optional<solve::Sweep> Selector::make_hold(solve::Model& model) {
  auto outcome = restore(model, constraints(), metric_, kNewtonSteps);
  if (!outcome || std::ranges::none_of(outcome->standings, &solve::Standing::broken)) return outcome;
  give_up(Outcome::conflict, [&](size_t i) { return outcome->standings[i].broken; });
  return make_hold(model);
}

/// Where Newton's method fails, the smallest face of each link that is still far from holding.
std::set<int> Selector::unsettled_faces(const solve::Model& model) const {
  constexpr double kShareOfWorst = 0.02;
  std::vector<double> violations;
  violations.reserve(accepted_.size());
  for (const Accepted& one : accepted_) violations.push_back(violation(model, *one.constraint));
  const double worst = std::ranges::max(violations);
  std::set<int> faces;
  for (size_t i = 0; i < accepted_.size(); ++i)
    if (accepted_[i].link != nullptr && violations[i] >= kShareOfWorst * worst)
      faces.insert(std::ranges::max(accepted_[i].link->faces));
  return faces;
}

void Selector::settle() {
  const auto is_news = [&](const Accepted& one) {
    return one.is_new && (one.link == nullptr || one.link->outcome == Outcome::enforced ||
                          violation(design_.model, *one.constraint) > holding_limit(design_.model));
  };
  if (std::ranges::none_of(accepted_, is_news)) return;
  solve::Model model = design_.model;
  model.move(refit_->step());
  for (int retreats = 0;; ++retreats) {
    auto outcome = make_hold(model);
    solve::Quadratics costs = design_.costs(model);
    std::set<int> strained = outcome ? std::set<int>{} : unsettled_faces(model);
    for (int f = 0; outcome && f < design_.face_count(); ++f)
      if (design_.strain(f, model[f], costs[f].cost) > (design_.has_tolerance() ? 1 : kStrainAllowed))
        strained.insert(f);
    if (retreats > kMostRetreats || (outcome && strained.empty())) {
      design_.model = std::move(model);
      refit_.emplace(design_, (outcome ? std::move(*outcome) : sweep(design_.model, constraints())).elimination,
                     std::move(costs));
      return;
    }
    const auto is_strained = [&](int face) { return strained.contains(face); };
    give_up(outcome ? Outcome::misfit : Outcome::conflict, [&](size_t i) {
      const Link* link = accepted_[i].link;
      return accepted_[i].is_new &&
             (retreats == kMostRetreats || (link != nullptr && std::ranges::any_of(link->faces, is_strained)));
    });
    model = design_.model;
  }
}

}  // namespace trueup::intent
