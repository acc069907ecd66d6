#pragma once

#include <functional>
#include <optional>
#include <set>

#include "intent/refit.hpp"
#include "run/budget.hpp"
#include "solve/freedom_graph.hpp"
#include "solve/restore.hpp"

namespace trueup::intent {

/// Decides regularities, round by round (Langbein's Algorithm 1), and keeps the design's model at the joint fit.
class Selector {
 public:
  /// No regularity is imposed on the `spared` faces.
  Selector(Design& design, const BeautifyOptions& options, std::set<int> spared, Budget& budget);

  /// Takes the proposals in order of priority, each once those that it depends on are decided.
  void decide(Proposals proposals);

  /// Infinite once the budget is spent.
  double uncertainty(const solve::Sum& sum);

 private:
  /// A link, or with none an auxiliary object's definition.
  struct Accepted {
    const solve::Constraint* constraint = nullptr;
    Link* link = nullptr;
    int object = kNone;  ///< That it defines.
    bool is_new = true;  ///< In this round.
  };

  void decide_links(Regularity& regularity, std::span<Regularity* const> round);
  Outcome attempt(Link& link);
  /// False if one had to be skipped.
  bool define_objects_in(const solve::Constraint& constraint);
  void settle();
  std::optional<solve::Sweep> make_hold(solve::Model& model);
  std::set<int> unsettled_faces(const solve::Model& model) const;
  void give_up(Outcome cause, const std::function<bool(size_t)>& at_fault);
  solve::ConstraintList constraints() const;

  Design& design_;
  const BeautifyOptions& options_;
  std::set<int> spared_;
  Budget& budget_;
  std::vector<Accepted> accepted_;
  std::set<int> defined_;
  solve::Quadratics metric_;
  std::optional<Refit> refit_;
  std::optional<solve::FreedomGraph> graph_;
};

}  // namespace trueup::intent
