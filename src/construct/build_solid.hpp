#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "construct/auditor.hpp"
#include "exchange/step/file_solid.hpp"
#include "geometry/body_style.hpp"
#include "geometry/view.hpp"
#include "part/deviation.hpp"
#include "part/support.hpp"
#include "run/stage_clock.hpp"

namespace trueup {

/// One body to be built.
struct Job {
  const SurfaceMesh& mesh;
  Precision precision;
  std::string product;
  StageClock& clock;
  int first_id = 0;                   ///< Its faces are named from here on.
  std::optional<View> view = View{};  ///< None for its own natural frame.
  std::map<char, int> names_used;     ///< By earlier bodies' features and patterns, by their first letter.
  const Support* measured = nullptr;  ///< A scan's points, which the mesh only stands for.
  bool needs_own_file = true;         ///< Else it is only written into one with other bodies.
  bool may_step_down = true;          ///< If not, faces at fault stay as they are.
  bool keeps_seamless = false;
};

inline std::string face_name(int id) { return "f" + std::to_string(id); }

/// The work that one body may take, over all attempts at it.
struct BuildBudgets {
  explicit BuildBudgets(const Job& job);

  Budget building;
  Budget mending;
  AuditLedger auditing;
};

/// A solid, and the evidence that it is right.
struct Checked {
  FileSolid file;                         ///< As it was mended, which may have taken faces out.
  std::shared_ptr<const Solid> seamless;  ///< The same without seams, if later stages need it.
  std::vector<double> areas;              ///< By face.
  std::vector<double> gaps;               ///< By face: the widest at its edges.
  double volume = 0;
  double gap = 0;
  double uncertainty = 0;
  std::vector<Flaw> flaws;  ///< The worst first.
  int mends = 0;

  bool is_spoilt() const { return !flaws.empty() && flaws[0].harm == Flaw::Harm::spoils; }
  /// Lower is better.
  int rank() const { return flaws.empty() ? 0 : (is_spoilt() ? 2 : 1); }
};

/// The same with the samples that it rests on, and its names.
struct Built : Checked {
  Part part;                                      ///< As it was traced.
  std::shared_ptr<const SurfaceMesh> moved_mesh;  ///< The part's, where its surfaces have left the input.
  int first_id = 0;
  View view;
  std::vector<int> reported_as;           ///< By face: its id in the report, where a patch's facets count as one.
  std::vector<std::string> names;         ///< By face.
  std::vector<std::string> titles;        ///< By face: its name and its feature's, as the file has them.
  std::vector<FaceDeviation> deviations;  ///< From the input.
  bool hurried = false;  ///< Faces that might have been saved became facets, or flaws were left, for want of budget.

  std::string step(std::string_view product, std::span<const BodyStyle> by_shell = {}) const;
};

/// Builds the solid, checks it and mends it. The primitives of `segmentation` may have moved from where they were
/// `fitted` to the mesh. Faces that cannot be mended fall back in it, as long as that helps and the budget lasts.
Built build_solid(const Job& job, const Segmentation& fitted, Segmentation& segmentation, BuildBudgets& budgets);

/// The same once, with nothing falling back. The audit looks for no harm that is milder than `mildest`.
Built try_solid(const Job& job, const Segmentation& fitted, const Segmentation& segmentation,
                Flaw::Harm mildest = Flaw::Harm::crosses);

}  // namespace trueup
