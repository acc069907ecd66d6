#include "implicit/degree.hpp"

#include <algorithm>
#include <cmath>

#include "implicit/revolution.hpp"
#include "run/parallel.hpp"

namespace trueup::implicit {
namespace {

using Kind = Family::Kind;

/// A spline stands for a primitive if it misses it by less than this share of its distance from a line or plane.
/// A cubic Bézier arc of 90° misses its circle by 0.001 of that, and one of 120° by 0.003.
constexpr double kApproximation = 4e-3;

/// A piece cut from such a spline is closer to a primitive of its own than to the true one, which it may miss by
/// this share of its distance from a line or plane, or by this multiple of its own residual.
constexpr double kPieceShare = 1e-3;
constexpr double kOwnMargin = 4;

/// Exporters approximate to about this share of a model's radius, however finely they then cut the spline.
/// It is granted only to patches that prove inexact, and only up to a share of their distance from flat.
constexpr double kExportShare = 2e-5;
constexpr double kLargestPieceShare = 0.1;

/// A richer family always follows an approximation somewhat better. Beyond this factor it is the true one.
constexpr double kRicherGain = 30;

/// A conic follows a Bézier arc 2.7 times as closely as a circle does, and less in noise.
constexpr double kConicGain = 4;

/// Where a spline's error is about as large as the noise, the joint fit may miss it by this multiple of its residual.
constexpr double kFaintMargin = 2;

/// A patch is flat though it exceeds the noise, if it strays less than this share of its radius
/// and curved families gain less than the factor.
constexpr double kFlatShare = 1e-4;
constexpr double kFlatGain = 3;

/// A plane's four corners, rounded to the digits of a file, span a saddle that fits exactly. It is flat to this
/// share of its radius.
constexpr double kPrintedShare = 1e-7;

/// The fits of one patch, made as they are asked for.
class PatchFits {
 public:
  PatchFits(const Scene& scene, int patch) : scene_(scene), patch_(patch), ball_(ball_of(scene.patches[patch])) {}

  double radius() const { return ball_.radius; }

  /// Whether the points say anything of a family. Just enough of them fix a quadric, which other patches can
  /// confirm; a circle through three points would hide the quadric.
  bool can_test(int family) const {
    const Family& tested = scene_.families[family];
    return point_count(scene_.patches[patch_]) >= tested.freedom() + (tested.kind == Kind::quadric ? 0 : 1);
  }

  const Equation& equation(int family) {
    while (std::ssize(equations_) <= family) {
      const Family& next = scene_.families[equations_.size()];
      if (factor_.upper.rows() < next.monomials.size())
        factor_ = factor_of(scene_.patches[patch_], next.monomials, ball_);
      equations_.push_back(fit(factor_, next));
    }
    return equations_[family];
  }

  double rms(int family) { return family >= 0 && can_test(family) ? equation(family).rms : INFINITY; }

  /// The rms that the fit would leave if it had not followed the noise. Zero if no point is to spare.
  double deviation(int family) {
    const double points = point_count(scene_.patches[patch_]);
    const double spare = points - scene_.families[family].freedom();
    return spare > 0 ? rms(family) * std::sqrt(points / spare) : 0;
  }

  Recognised revolution(int family, double tolerance) {
    const Member member{patch_, tolerance};
    if (rms(family) > tolerance) return {};
    return recognise_revolution(scene_, {&member, 1}, equation(family), scene_.families[family].monomials);
  }

 private:
  const Scene& scene_;
  int patch_;
  Ball ball_;
  Factor factor_;
  std::vector<Equation> equations_;
};

struct Choice {
  int family = kNoFamily;
  double tolerance = 0;
};

/// The simplest family within the tolerance, among the general ones or among the others.
Choice first_within(const Scene& scene, PatchFits& fits, double tolerance, bool general) {
  for (int family = 0; family < std::ssize(scene.families); ++family) {
    const Kind kind = scene.families[family].kind;
    if ((kind == Kind::general) != general || !(fits.rms(family) <= tolerance)) continue;
    if (kind != Kind::cyclide || fits.revolution(family, tolerance).type == ClusterType::torus)
      return {family, tolerance};
  }
  return {kNoFamily, tolerance};
}

/// The primitive that the patch stands for, though it misses it by more than the noise.
Choice approximated(const Scene& scene, PatchFits& fits, double tolerance) {
  const int round = scene.family_index(Kind::round);
  const int quadric = scene.family_index(Kind::quadric);
  const double bend = fits.rms(0);
  const double best = std::min(fits.rms(round), fits.rms(quadric));
  if (bend <= kFlatShare * fits.radius() && bend <= kFlatGain * best && std::isfinite(best))
    return {0, kOwnMargin * bend};
  for (const int family : {round, quadric, scene.family_index(Kind::cyclide)}) {
    const double rms = fits.rms(family);
    if (rms > kApproximation * bend || rms > kRicherGain * best) continue;
    const double exported = std::min(kExportShare * scene.bounds.radius, kLargestPieceShare * bend);
    const double allowed = std::max({tolerance, kOwnMargin * rms, kPieceShare * bend, exported});
    if (family <= quadric || fits.revolution(family, allowed).type == ClusterType::torus) return {family, allowed};
  }
  return {kNoFamily, tolerance};
}

/// A spline that stands for a circle may just fit within the noise, or fit only a conic within it.
Choice faintly_approximated(const Scene& scene, PatchFits& fits, const Choice& choice) {
  const int round = scene.family_index(Kind::round);
  if (scene.dimension != 2 || round < 0 || choice.family < round || fits.rms(round) > kApproximation * fits.rms(0))
    return choice;
  if (choice.family != round && fits.deviation(round) > kConicGain * fits.deviation(choice.family)) return choice;
  return {round, std::max(choice.tolerance, kFaintMargin * fits.rms(round))};
}

/// A small piece of a torus also lies near some quadric, but nearer to the torus.
bool is_rather_torus(const Scene& scene, PatchFits& fits, const Choice& choice) {
  const int cyclide = scene.family_index(Kind::cyclide);
  if (cyclide < 0 || choice.family != scene.family_index(Kind::quadric)) return false;
  const double rms = fits.rms(choice.family);
  if (rms <= scene.rounding || fits.revolution(choice.family, choice.tolerance).type != ClusterType::free_form)
    return false;
  return fits.revolution(cyclide, rms).type == ClusterType::torus;
}

/// A narrow ring of a cylinder or cone also lies near a sphere, but far nearer to what it is.
bool is_rather_ruled(const Scene& scene, PatchFits& fits, const Choice& choice) {
  if (scene.dimension != 3 || choice.family == kNoFamily || choice.family != scene.family_index(Kind::round))
    return false;
  const double closer = fits.rms(choice.family) / kRicherGain;
  return closer > scene.rounding &&
         fits.revolution(scene.family_index(Kind::quadric), closer).type != ClusterType::free_form;
}

/// A conic passes through five or six points that mirror each other, on whatever curve they lie.
bool is_conic_by_symmetry(const Scene& scene, const Patch& patch, const Choice& choice) {
  if (choice.family == kNoFamily || choice.family != scene.family_index(Kind::quadric) || scene.dimension != 2)
    return false;
  const int last = point_count(patch) - 1;
  const auto chord = [&](int from, int to) { return distance(point_of(patch, from), point_of(patch, to)); };
  return last <= scene.families[choice.family].freedom() &&
         std::abs(chord(0, 1) - chord(last, last - 1)) <= kOwnMargin * choice.tolerance;
}

Choice choose_family(const Scene& scene, int patch, const Accuracy& accuracy) {
  const double tolerance = accuracy.tolerance_of(scene, scene.patches[patch]);
  PatchFits fits(scene, patch);
  if (!accuracy.tolerance && fits.rms(0) > tolerance && fits.rms(0) <= kPrintedShare * fits.radius())
    return {0, kOwnMargin * fits.rms(0)};
  Choice choice = first_within(scene, fits, tolerance, false);
  if (!accuracy.tolerance && is_conic_by_symmetry(scene, scene.patches[patch], choice)) {
    const int round = scene.family_index(Kind::round);
    if (fits.rms(round) <= kApproximation * fits.rms(0)) return {round, kOwnMargin * fits.rms(round)};
  }
  if (!accuracy.tolerance)
    choice =
        choice.family == kNoFamily ? approximated(scene, fits, tolerance) : faintly_approximated(scene, fits, choice);
  if (choice.family == kNoFamily) choice = first_within(scene, fits, tolerance, true);
  if (is_rather_ruled(scene, fits, choice)) return {scene.family_index(Kind::quadric), choice.tolerance};
  if (is_rather_torus(scene, fits, choice)) choice.family = scene.family_index(Kind::cyclide);
  return choice;
}

}  // namespace

std::vector<Group> single_groups(const Scene& scene, const Accuracy& accuracy) {
  std::vector<Group> groups(scene.patches.size());
  parallel_for(static_cast<int>(groups.size()), [&](int patch) {
    const Choice choice = choose_family(scene, patch, accuracy);
    Group& group = groups[patch];
    const bool is_spline = choice.tolerance > accuracy.tolerance_of(scene, scene.patches[patch]);
    group = {choice.family, {{patch, choice.tolerance, is_spline}}};
    group.factor = factor_for(scene, group, std::max(choice.family, 0));
  });
  const int quadric = scene.family_index(Kind::quadric);
  const int needed = quadric < 0 ? 0 : scene.families[quadric].freedom();
  for (const Group& group : groups)
    if (group.family == kNoFamily && group.factor.points < needed)
      fail_too_few_points(scene.patches[group.members[0].patch], needed);
  return groups;
}

}  // namespace trueup::implicit
