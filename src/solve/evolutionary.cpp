#include <random>

#include "run/parallel.hpp"
#include "solve/reduced_problem.hpp"
#include "solve/restore.hpp"
#include "solve/solvers.hpp"

namespace trueup::solve {
namespace {

constexpr int kSearchSize = 16;
constexpr int kReferenceSize = 4;
constexpr int kBrood = 8;
constexpr int kLeastGenerations = 20;
constexpr int kGenerationsPerGene = 3;
/// How often a repaired point replaces the search point, which is the value that GENOCOP III's authors advise.
constexpr double kReplacement = 0.2;
constexpr int kRepairDraws = 3;
/// The domain shrinks by at most this factor in an epoch.
constexpr double kShrink = 4;
/// The search ends when no move within the domain can change the cost by more than this share.
constexpr double kSettledShare = 1e-8;
constexpr double kWhiteningDamping = 1e-9;

using Genes = std::vector<double>;

/// The same numbers with every standard library.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}
  std::uint64_t seed() { return engine_(); }
  double share() { return std::ldexp(static_cast<double>(engine_() >> 11), -53); }
  int below(int count) { return static_cast<int>(share() * count); }
  /// The better ranks are likelier.
  int rank(int count) { return static_cast<int>(square(share()) * count); }

 private:
  std::mt19937_64 engine_;
};

/// GENOCOP I keeps linear equalities by eliminating them. Here they are all the equalities, linearised at a feasible
/// centre, and the genes are the free variables, scaled so that each moves the surfaces alike.
class Genome {
 public:
  Genome(const Model& centre, const Task& task)
      : centre_(centre),
        metric_(metric_of(task.objective.expand(centre))),
        elimination_(sweep(centre, task.constraints).elimination),
        lower_(length(), Genes(length())) {
    const ReducedProblem problem(centre, elimination_, metric_, kWhiteningDamping);
    for (const auto& [row, column, value] : problem.entries()) lower_[row][column] += value;
    for (int i = 0; i < length(); ++i)
      for (int j = 0; j <= i; ++j) {
        double rest = lower_[i][j];
        for (int k = 0; k < j; ++k) rest -= lower_[i][k] * lower_[j][k];
        lower_[i][j] = j < i ? rest / lower_[j][j] : std::sqrt(std::max(rest, kWhiteningDamping * lower_[i][i]));
      }
  }

  int length() const { return elimination_.freedom(); }
  const Quadratics& metric() const { return metric_; }

  Model express(Genes genes) const {
    for (int i = length() - 1; i >= 0; --i) {
      genes[i] /= lower_[i][i];
      for (int k = 0; k < i; ++k) genes[k] -= lower_[i][k] * genes[i];
    }
    std::vector<double> step(centre_.variables());
    for (int v = 0, gene = 0; v < count_of(step); ++v)
      if (elimination_.is_free(v)) step[v] = genes[gene++];
    elimination_.complete(step);
    centre_.limit(step);
    Model model = centre_;
    model.move(step);
    return model;
  }

 private:
  Model centre_;
  Quadratics metric_;
  Elimination elimination_;
  std::vector<Genes> lower_;  ///< Cholesky's factor of the metric.
};

struct Individual {
  Genes genes;
  double cost = INFINITY;
  std::optional<Model> shape;  ///< Of a reference point, which meets every constraint.
};

Genes blend(const Genes& from, const Genes& to, double share) {
  Genes genes(from.size());
  for (size_t i = 0; i < genes.size(); ++i) genes[i] = mix(from[i], to[i], share);
  return genes;
}

/// One run of GENOCOP III in a box about the best shape so far.
class Epoch {
 public:
  Epoch(const Individual& best, const Task& task, const ConstraintList& equalities, double reach)
      : task_(task), equalities_(equalities), genome_(*best.shape, task), reach_(reach) {
    const Individual centre{Genes(genome_.length()), best.cost, best.shape};
    reference_.assign(kReferenceSize, centre);
    search_.assign(kSearchSize, {centre.genes, centre.cost});
  }

  int genes() const { return genome_.length(); }

  Individual run(Random& random) && {
    const int generations = kLeastGenerations + kGenerationsPerGene * genes();
    for (int generation = 0; generation < generations; ++generation) {
      std::array<std::uint64_t, kBrood> seeds{};
      for (std::uint64_t& seed : seeds) seed = random.seed();
      std::array<std::pair<Individual, Individual>, kBrood> brood;
      parallel_for(kBrood, [&](int i) {
        Random own(seeds[i]);
        brood[i] = raise(breed(own, 1.0 * generation / generations), own);
      });
      for (auto& [seeker, repaired] : brood) {
        admit(search_, std::move(seeker));
        admit(reference_, std::move(repaired));
      }
    }
    return std::move(reference_[0]);
  }

 private:
  static void admit(std::vector<Individual>& population, Individual newcomer) {
    if (!(newcomer.cost < population.back().cost)) return;
    population.pop_back();
    const auto place = std::ranges::upper_bound(population, newcomer.cost, {}, &Individual::cost);
    population.insert(place, std::move(newcomer));
  }

  /// GENOCOP I's operators.
  Genes breed(Random& random, double age) const {
    enum Operator : std::uint8_t { uniform, boundary, narrowing, whole, arithmetic, simple, heuristic, kOperators };
    const int first = random.rank(kSearchSize);
    const int second = random.below(kSearchSize);
    const Genes& better = search_[std::min(first, second)].genes;
    const Genes& worse = search_[std::max(first, second)].genes;
    Genes child = better;
    const int gene = random.below(genes());
    const auto wall = [&] { return random.share() < 0.5 ? -reach_ : reach_; };
    const auto nudge = [&](double& value, double most) {
      value = mix(value, wall(), most * (1 - std::pow(random.share(), square(1 - age))));
    };
    switch (random.below(kOperators)) {
      case uniform:
        child[gene] = (2 * random.share() - 1) * reach_;
        break;
      case boundary:
        child[gene] = wall();
        break;
      case narrowing:
        nudge(child[gene], random.share());
        break;
      case whole:
        for (double& value : child) nudge(value, 1.0 / genes());
        break;
      case arithmetic:
        return blend(better, worse, random.share());
      case simple:
        std::copy(worse.begin() + gene, worse.end(), child.begin() + gene);
        break;
      default:
        return blend(better, worse, -random.share());
    }
    return child;
  }

  /// No blend lands on a curved equality, so Newton's method brings each shape back onto those.
  Individual realise(const Genes& genes, const ConstraintList& restored) const {
    Model shape = genome_.express(genes);
    const auto holds = [&](const Constraint* c) { return violation(shape, *c) <= holding_limit(shape); };
    if (!restore_all(shape, restored, genome_.metric()) ||
        (restored != task_.constraints && !std::ranges::all_of(task_.constraints, holds)))
      return {genes};
    return {genes, task_.objective.cost(shape), std::move(shape)};
  }

  /// The search point with its cost, and the feasible point that the repair of equation 28 made of it.
  std::pair<Individual, Individual> raise(const Genes& genes, Random& random) const {
    Individual repaired = realise(genes, equalities_);
    // Blends only creep up to an optimum on a bound, so half of the points are put straight onto it.
    const int draws = random.share() < 0.5 ? kRepairDraws : 0;
    for (int draw = 0; draw < draws && !repaired.shape; ++draw)
      repaired = realise(blend(reference_[random.rank(kReferenceSize)].genes, genes, random.share()), equalities_);
    if (!repaired.shape && equalities_ != task_.constraints) repaired = realise(genes, task_.constraints);
    Individual seeker{random.share() < kReplacement ? repaired.genes : genes, repaired.cost};
    return {std::move(seeker), std::move(repaired)};
  }

  const Task& task_;
  const ConstraintList& equalities_;
  Genome genome_;
  double reach_;
  std::vector<Individual> search_;     ///< The best first.
  std::vector<Individual> reference_;  ///< The same.
};

}  // namespace

Progress solve_by_evolution(Model& model, const Task& task) {
  std::vector<Constraint> equal_parts;
  equal_parts.reserve(task.constraints.size());
  ConstraintList equalities;
  for (const Constraint* constraint : task.constraints) {
    Constraint& part = equal_parts.emplace_back(*constraint);
    const bool whole = std::erase_if(part, [](const Condition& c) { return c.form == Form::at_most; }) == 0;
    equalities.push_back(whole ? constraint : &part);
  }

  Random random(task.seed);
  Individual best{{}, task.objective.cost(model), model};
  // A gene's square is a cost, so no better shape lies farther away than this.
  double reach = std::sqrt(best.cost);
  Progress progress;
  while (!progress.converged && progress.iterations++ < task.most_iterations) {
    Epoch epoch(best, task, equalities, reach);
    if (epoch.genes() == 0) return {true, progress.iterations};
    const double before = best.cost;
    best = std::move(epoch).run(random);
    reach = std::max(reach / kShrink, std::sqrt(before - best.cost));
    progress.converged = square(reach) <= kSettledShare * best.cost + task.objective.resolution(model, best.cost);
  }
  model = std::move(*best.shape);
  return progress;
}

}  // namespace trueup::solve
