#pragma once

#include <set>
#include <string>

#include "intent/features/layout.hpp"
#include "solve/joint_fit.hpp"

namespace trueup::intent {

/// Puts the user's constraints before a design's regularities.
class Edit {
 public:
  /// Where statements leave it open which faces move.
  struct Manner {
    bool moves_first = false;  ///< Of two faces that one names; else the second moves.
    bool keeps_flush = false;  ///< Planes that are level with a named one stay so.
    bool stretches = false;    ///< What lies nearer to a plane that moves than to the other goes with it.
    bool refits = false;       ///< A change that the points allow is a new fit of all faces, and no edit.
  };

  struct Result {
    std::vector<solve::Verdict> verdicts;
    int freedom = 0;  ///< That the user's constraints and the patterns that they name leave.
    bool converged = true;
    bool changed = false;
    bool is_edit = false;     ///< The change is beyond the noise, and all that could stay has stayed exactly.
    bool has_choice = false;  ///< Another manner may give another result.
  };

  /// `named` are the names that the user's statements mention.
  Edit(Design& design, const Layout& layout, const std::set<std::string>& named);

  /// The design's faces and their points, for the user's constraints to be added to.
  solve::Problem& problem() { return problem_; }

  /// Without regularities, this is the fit under the constraints. With them, it is the fit under both if the points
  /// and the manner allow that. If not, the user means to change the part: then features, patterns and faces that touch
  /// or share an axis keep their form, and all else stays where it is. Regularities that no longer hold are marked so.
  Result apply(const SolverOptions& options, bool with_regularities, const Manner& manner);

 private:
  /// Fits under the user's constraints and as many of `more` as can hold.
  bool fit_under(solve::Model& model, const solve::ConstraintList& more, const SolverOptions& options) const;
  int freedom_under(const solve::Model& model) const;
  bool is_within_noise(const solve::Model& model) const;
  solve::ConstraintList regularities() const;
  std::vector<solve::Constraint> structure(solve::Model& model);
  std::vector<std::vector<int>> pinning_order(const Manner& manner) const;
  std::vector<solve::Constraint> pins(solve::Model& model, const Manner& manner);
  std::vector<std::pair<int, int>> edited_thicknesses() const;
  std::vector<solve::Constraint> followers(const Manner& manner) const;

  Design& design_;
  const Layout& layout_;
  std::vector<std::vector<Vec3>> firmed_;  ///< By face, where its own points are too few.
  solve::Problem problem_;
  std::vector<solve::Constraint> unnamed_patterns_;
  solve::ConstraintList stated_;
  solve::Quadratics metric_;
};

/// Measures the chamfers again, and leaves out the patterns that an edit has taken features from.
void follow_edit(const Design& design, Layout& layout);

}  // namespace trueup::intent
