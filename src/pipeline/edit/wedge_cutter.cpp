#include "pipeline/edit/wedge_cutter.hpp"

#include "brep/change.hpp"
#include "exchange/occt/apply_wedge.hpp"
#include "exchange/step/write_step.hpp"
#include "run/parallel.hpp"

namespace trueup {
namespace {

using brep::Wedge;

/// Work is in bytes of STEP text read. A try costs more than its reading, and one that hangs much more.
constexpr std::int64_t kWork = 20'000'000;
constexpr std::int64_t kWorkOfTry = 100'000;
constexpr std::int64_t kWorkOfHang = 2'000'000;
/// In seconds: several times what a try takes, unless OpenCASCADE hangs.
constexpr double kHang = 8;
constexpr double kLeastFuzz = 1e-5;
/// It does not depend on the threads that there are, and so neither does the work that is counted.
constexpr size_t kAtOnce = 2;

struct Try {
  Wedge wedge;
  double fuzz = 0;
  std::optional<brep::Pieces> pieces;
};

std::vector<Try> tries_for(const brep::Check& check, FaceId blend, Wedge::Grade grade) {
  const Solid& solid = check.shapes().solid;
  const double gap = std::min(2 * check.shapes()[blend].gap, solid.precision.loose);
  std::vector<Try> tries;
  for (const Wedge& wedge : brep::wedges_over(solid, blend)) {
    if (wedge.grade == grade) tries.push_back({wedge, kLeastFuzz});
    if (wedge.grade == grade && gap > 2 * kLeastFuzz) tries.push_back({wedge, gap});
  }
  return tries;
}

}  // namespace

WedgeCutter::WedgeCutter(Alteration& body, const Deadline& deadline) : body_(body), budget_(kWork, deadline) {}

bool WedgeCutter::is_new(FaceId blend, Wedge::Grade grade) {
  std::vector<std::pair<FaceId, size_t>> surroundings;
  for (const FaceId other : body_.solid().neighbours_of(blend))
    surroundings.emplace_back(other, body_.solid().edges_of(other).size());
  return tried_.emplace(blend, grade, std::move(surroundings)).second;
}

bool WedgeCutter::accept(const brep::Check& before, const Wedge& wedge, const brep::Pieces& pieces) {
  const Solid& old = before.shapes().solid;
  std::vector<Primitive> surfaces = wedge.fences;
  surfaces.insert(surfaces.end(), wedge.shown.begin(), wedge.shown.end());
  const auto result =
      pieces.faces.empty() ? std::nullopt : reassemble(old, pieces, surfaces, old.faces[wedge.blend].shell);
  if (!result) return false;
  brep::Check check(result->solid, body_.widest_gap());
  if (tally(check) > tally(before)) return false;
  // The audit doubts what an update has touched.
  check.update({result->changed});
  return body_.offer(check, result->sources, wedge.blend).empty();
}

bool WedgeCutter::sharpen(FaceId blend, Wedge::Grade grade) {
  if (budget_.is_spent() || !is_new(blend, grade)) return false;
  const Solid solid = body_.solid();
  const brep::Check before(solid, body_.widest_gap());
  std::vector<Try> tries = tries_for(before, blend, grade);
  const std::vector<FaceId> ids = solid.faces.ids();
  const std::vector<std::string> names(solid.faces.size());
  const std::string step = write_step(lay_out_for_file(solid), "blank", {names, {}, kLeastFuzz});
  for (size_t first = 0; first < tries.size() && !budget_.is_spent(); first += kAtOnce) {
    const std::span some = std::span(tries).subspan(first, std::min(kAtOnce, tries.size() - first));
    const double seconds = std::min(kHang, budget_.deadline().seconds_left().value_or(INFINITY));
    parallel_for(count_of(some),
                 [&](int i) { some[i].pieces = apply_wedge(step, ids, some[i].wedge, some[i].fuzz, seconds); });
    for (const Try& one : some) {
      budget_.spend(one.pieces ? kWorkOfTry + std::ssize(step) : kWorkOfHang);
      if (one.pieces && accept(before, one.wedge, *one.pieces)) return true;
    }
  }
  return false;
}

}  // namespace trueup
