#include "intent/refit.hpp"

#include "solve/reduced_problem.hpp"

namespace trueup::intent {
namespace {

using solve::Row;
using solve::Term;

/// A variable that more than this many others follow, such as a main direction, is held still at first.
constexpr size_t kShared = 48;
/// Freeing those cannot make up for a strain above this.
constexpr double kHopelessStrain = 16;
/// A row that barely adds to the rank has a solution that Newton's method hardly finds.
constexpr double kLeastDoubt = 2e-5;
/// Faces that are far off would else make every row seem dependent.
constexpr double kMostDoubt = 0.02;
/// A row that depends on others is left with up to this many times the square of their errors.
constexpr double kSecondOrder = 20;
constexpr double kRidge = 1e-11;
/// Equations with more entries than this, and so many for each face, are not solved, nor let grow by more than a few.
constexpr std::int64_t kMostEntries = 400'000;
constexpr std::int64_t kEntriesPerFace = 100;
constexpr std::int64_t kSlightFill = 50;

}  // namespace

Refit::Refit(const Design& design, solve::Elimination elimination, solve::Quadratics costs)
    : design_(design), elimination_(std::move(elimination)), costs_(std::move(costs)), visited_(design.faces.size()) {}

std::int64_t Refit::most_entries() const { return kMostEntries + kEntriesPerFace * design_.face_count(); }

void Refit::grow() {
  elimination_.grow(design_.model.variables());
  values_.resize(design_.model.variables());
  unknown_of_.resize(design_.model.variables(), kNone);
}

Outcome Refit::eliminate(const solve::Constraint& constraint, std::vector<int>& pivots, std::vector<int>& seeds) {
  const solve::Model& model = design_.model;
  solve::Equations equations;
  linearise(model, constraint, equations);
  for (const Row& row : equations.equalities) {
    const Row reduced = elimination_.reduce(row);
    const double doubt = std::max(elimination_.doubt_about(row), std::abs(row.value) / model.size());
    if (is_independent(row, reduced, std::clamp(doubt, kLeastDoubt, kMostDoubt))) {
      pivots.push_back(elimination_.take(reduced, doubt));
      for (const Term& term : reduced.terms) seeds.push_back(term.variable);
    } else if (!(std::abs(reduced.at(values_)) <= holding_limit(model) + kSecondOrder * square(doubt) * model.size())) {
      return Outcome::conflict;
    }
  }
  return pivots.empty() ? Outcome::implied : Outcome::enforced;
}

std::vector<int> Refit::faces_moved_by(std::span<const int> variables) {
  std::vector<int> faces;
  ++visit_;
  for (const int variable : variables) work_ += std::ssize(elimination_.users_of(variable));
  for (const int variable : variables)
    for (const int user : elimination_.users_of(variable))
      if (const int id = design_.model.element_of_variable(user);
          id < design_.face_count() && std::exchange(visited_[id], visit_) != visit_)
        faces.push_back(id);
  return faces;
}

Refit::Neighbourhood Refit::neighbourhood_of(std::span<const int> faces, std::span<const int> seeds, bool with_shared) {
  Neighbourhood near{.faces = {faces.begin(), faces.end()}};
  const auto add = [&](int variable, bool shared) {
    if (unknown_of_[variable] != kNone || !elimination_.is_free(variable) ||
        (!shared && elimination_.users_of(variable).size() > kShared))
      return;
    unknown_of_[variable] = 0;
    near.unknowns.push_back(variable);
  };
  for (const int seed : seeds) add(seed, with_shared);
  for (int ring = 0; ring < 2; ++ring) {
    for (const int face : near.faces)
      for (int v = design_.model.first_variable(face); v < design_.model.first_variable(face + 1); ++v)
        for (const Term& term : elimination_.sum_for(v).terms) add(term.variable, with_shared && ring == 0);
    near.faces = faces_moved_by(near.unknowns);
    for (const int face : faces)
      if (visited_[face] != visit_) near.faces.push_back(face);
  }
  for (const int variable : near.unknowns) unknown_of_[variable] = kNone;
  return near;
}

std::optional<std::vector<double>> Refit::solve_near(const Neighbourhood& near, const Row* pull) {
  const solve::Model& model = design_.model;
  std::int64_t size = 0;
  for (const int face : near.faces) {
    std::int64_t columns = 0;
    for (int v = model.first_variable(face); v < model.first_variable(face + 1); ++v)
      columns += std::ssize(elimination_.sum_for(v).terms);
    work_ += columns;
    size += columns * std::min(columns, std::ssize(near.unknowns)) / 2;
  }
  if (size > most_entries()) return std::nullopt;
  for (int i = 0; i < count_of(near.unknowns); ++i) unknown_of_[near.unknowns[i]] = i;
  std::vector<SparseEntry> entries;
  std::vector<double> right(near.unknowns.size());
  for (const int face : near.faces)
    add_reduced_cost(elimination_, model.first_variable(face), model.variables_of(face), costs_[face], unknown_of_,
                     values_, entries, right);
  std::vector<double> diagonal(right.size(), 1 / square(model.size()));
  for (const SparseEntry& entry : entries) diagonal[entry.row] += entry.row == entry.column ? kRidge * entry.value : 0;
  for (int i = 0; i < count_of(diagonal); ++i) entries.push_back({i, i, diagonal[i]});
  if (pull != nullptr) {
    std::ranges::fill(right, 0);
    for (const Term& term : pull->terms)
      if (unknown_of_[term.variable] != kNone) right[unknown_of_[term.variable]] = term.factor;
  }
  for (const int variable : near.unknowns) unknown_of_[variable] = kNone;
  constexpr int kStepsPerEntry = 8;
  work_ += size + kStepsPerEntry * std::ssize(entries);
  return solve_sparse(entries, std::move(right));
}

double Refit::strain_of(std::span<const int> faces, std::span<const double> values) const {
  const solve::Model& model = design_.model;
  constexpr int kStepsPerFace = 20;
  work_ += kStepsPerFace * std::ssize(faces);
  double worst = 0;
  for (const int face : faces) {
    solve::Local step{};
    for (int i = 0; i < model.variables_of(face); ++i)
      step[i] = elimination_.sum_for(model.first_variable(face) + i).at(values);
    const double cost = costs_[face].at(std::span(step).first(model.variables_of(face)));
    worst = std::max(
        worst,
        design_.strain(
            face, !design_.faces[face].extremes.empty() ? moved(model[face], step, model.size()) : model[face], cost));
  }
  return worst;
}

bool Refit::can_absorb(std::span<const int> pivots, std::span<const int> seeds) {
  // A face that takes the whole move upon itself soon has no slack left for what comes later.
  constexpr double kEasyStrain = 0.1;
  const std::vector<int> faces = faces_moved_by(pivots);
  const double unaided = strain_of(faces, values_);
  if (unaided <= kEasyStrain) return true;
  size_t tried = 0;
  for (const bool with_shared : {false, true}) {
    const Neighbourhood near = neighbourhood_of(faces, seeds, with_shared);
    if (with_shared && near.unknowns.size() == tried) break;
    tried = near.unknowns.size();
    const auto change = solve_near(near, nullptr);
    if (!change) break;
    std::vector<double> before;
    before.reserve(tried);
    for (size_t i = 0; i < tried; ++i)
      before.push_back(std::exchange(values_[near.unknowns[i]], values_[near.unknowns[i]] + (*change)[i]));
    const double strain = strain_of(near.faces, values_);
    if (strain <= 1) return true;
    for (size_t i = 0; i < tried; ++i) values_[near.unknowns[i]] = before[i];
    if (unaided <= 1 || (tried > 0 && strain > kHopelessStrain)) break;
  }
  return unaided <= 1;
}

Outcome Refit::attempt(const solve::Constraint& constraint) {
  grow();
  std::vector<int> pivots;
  std::vector<int> seeds;
  elimination_.begin_trial();
  const std::int64_t fill = elimination_.fill();
  Outcome outcome = eliminate(constraint, pivots, seeds);
  if (elimination_.fill() > std::max(fill + kSlightFill, most_entries())) outcome = Outcome::skipped;
  if (outcome == Outcome::enforced && !can_absorb(pivots, seeds)) outcome = Outcome::misfit;
  outcome == Outcome::enforced ? elimination_.keep_trial() : elimination_.undo_trial();
  return outcome;
}

double Refit::uncertainty(const solve::Sum& sum) {
  grow();
  const solve::Model& model = design_.model;
  solve::Equations equations;
  linearise(model, {{solve::Form::equal, sum.terms}}, equations);
  const Row reduced = elimination_.reduce(equations.equalities[0]);
  if (!is_independent(equations.equalities[0], reduced, 0)) return 0;
  std::vector<int> seeds;
  for (const Term& term : reduced.terms)
    if (std::abs(term.factor) > reduced.largest_factor() / 2 || elimination_.users_of(term.variable).size() <= kShared)
      seeds.push_back(term.variable);
  Neighbourhood near = neighbourhood_of(faces_moved_by(seeds), {}, false);
  near.unknowns.insert(near.unknowns.end(), seeds.begin(), seeds.end());
  sort_unique(near.unknowns);
  const auto answer = solve_near(near, &reduced);
  if (!answer) return 0;

  const auto moves = [&](const Row& row) {
    double total = 0;
    for (const Term& term : row.terms)
      if (const auto at = std::ranges::lower_bound(near.unknowns, term.variable);
          at != near.unknowns.end() && *at == term.variable)
        total += term.factor * (*answer)[at - near.unknowns.begin()];
    return total;
  };
  double worst = 0;
  for (const int face : near.faces) {
    solve::Local step{};
    for (int i = 0; i < model.variables_of(face); ++i)
      step[i] = moves(elimination_.sum_for(model.first_variable(face) + i));
    worst = std::max(worst, solve::Quadratic{.curvature = costs_[face].curvature}.at(
                                std::span(step).first(model.variables_of(face))));
  }
  return worst > 0 ? std::abs(moves(reduced)) / std::sqrt(worst) : 0;
}

std::vector<double> Refit::step() {
  grow();
  std::vector<int> all(design_.face_count());
  std::iota(all.begin(), all.end(), 0);
  auto best = solve::ReducedProblem(design_.model, elimination_, costs_, kRidge).solve();
  if (best && strain_of(all, *best) <= 1) return std::move(*best);
  std::vector<double> known = values_;
  elimination_.complete(known);
  return known;
}

}  // namespace trueup::intent
