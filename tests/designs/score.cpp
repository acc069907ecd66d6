#include "designs/score.hpp"

#include <fmt/core.h>

#include "geometry/primitive_ops.hpp"
#include "part/deviation.hpp"
#include "trueup/report.hpp"

namespace trueup::designs {
namespace {

// The limits are those by which the corpus is judged. Lengths are shares of the size.
constexpr double kVolumeError = 0.02;
constexpr double kFarthestStray = 0.01;
constexpr double kWidestGap = 0.002;
constexpr int kFacesForEachFreeForm = 3;
constexpr double kAnalyticEdgeShare = 0.9;

constexpr double kAreaError = 0.2;     // A tangent edge may slide far where its faces hardly move.
constexpr double kRadiusError = 0.01;  // A short arc is within the tolerance of many radii.
constexpr size_t kProbesForEachRegion = 24;

/// Finds the region nearest to a point.
class Locator {
 public:
  struct Found {
    int region = 0;
    double distance = INFINITY;
  };

  explicit Locator(const Survey& survey) {
    for (int region = 0; region < count_of(survey.regions); ++region) {
      const Mesh& mesh = survey.regions[region].mesh;
      for (const auto& [a, b, c] : mesh.triangles) {
        const std::array corners{mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]};
        const Vec3 centre = mean_of<Vec3>(corners);
        const double radius =
            std::max({norm(corners[0] - centre), norm(corners[1] - centre), norm(corners[2] - centre)});
        triangles_.push_back({corners, centre, radius, region});
      }
    }
  }

  Found nearest(const Vec3& point) const {
    Found best;
    for (const Triangle& triangle : triangles_) {
      if (norm(point - triangle.centre) - triangle.radius >= best.distance) continue;
      const double distance = distance_to_triangle(point, triangle.corners);
      if (distance < best.distance) best = {triangle.region, distance};
    }
    return best;
  }

 private:
  struct Triangle {
    std::array<Vec3, 3> corners;
    Vec3 centre;
    double radius = 0;
    int region = 0;
  };
  std::vector<Triangle> triangles_;
};

/// The centres of some of its triangles.
std::vector<Vec3> probes_of(const Region& region) {
  const Mesh& mesh = region.mesh;
  std::vector<Vec3> probes;
  for (size_t i = 0; i < mesh.triangles.size(); i += 1 + mesh.triangles.size() / kProbesForEachRegion) {
    const auto [a, b, c] = mesh.triangles[i];
    probes.push_back((mesh.vertices[a] + mesh.vertices[b] + mesh.vertices[c]) / 3);
  }
  return probes;
}

double farthest_stray(const Survey& from, const Locator& onto) {
  double farthest = 0;
  for (const Region& region : from.regions)
    for (const Vec3& probe : probes_of(region)) farthest = std::max(farthest, onto.nearest(probe).distance);
  return farthest;
}

bool is_same_face(const Region& truth, const Region& found, double tolerance) {
  if (found.type != truth.type || !found.carries(truth, tolerance)) return false;
  const bool has_radius = truth.type != FaceType::plane && truth.type != FaceType::cone;
  if (has_radius && std::abs(radius_of(*found.surface) / radius_of(*truth.surface) - 1) > kRadiusError) return false;
  return std::abs(found.area / truth.area - 1) <= kAreaError &&
         norm(found.centroid - truth.centroid) <= kAreaError * truth.perimeter / 4;
}

/// By region of each solid: whether it is one of the other's.
struct Pairing {
  std::vector<bool> truth;
  std::vector<bool> result;
};

Pairing pair_regions(const Survey& truth, const Survey& result, double tolerance) {
  Pairing paired{std::vector<bool>(truth.regions.size()), std::vector<bool>(result.regions.size())};
  for (size_t i = 0; i < truth.regions.size(); ++i) {
    for (size_t j = 0; j < result.regions.size() && !paired.truth[i]; ++j) {
      if (paired.result[j] || !is_same_face(truth.regions[i], result.regions[j], tolerance)) continue;
      paired.truth[i] = true;
      paired.result[j] = true;
    }
  }
  return paired;
}

bool lies_on_free_form(const Region& region, const Survey& truth, const Locator& on_truth) {
  const std::vector<Vec3> probes = probes_of(region);
  const auto is_free = [&](const Vec3& probe) { return !truth.regions[on_truth.nearest(probe).region].surface; };
  return 2 * std::ranges::count_if(probes, is_free) > count_of(probes);
}

struct EdgeTotals {
  int count = 0;
  double line_length = 0;
  double circle_length = 0;
};

EdgeTotals edges_between(const Survey& survey, const std::vector<bool>& paired) {
  EdgeTotals totals;
  for (const Border& border : survey.borders) {
    if (!paired[border.left] || !paired[border.right]) continue;
    ++totals.count;
    if (border.is_line) totals.line_length += border.length;
    if (border.is_circle) totals.circle_length += border.length;
  }
  return totals;
}

void check_validity(const Survey& truth, const Survey& result, const Locator& on_truth, Score& score) {
  if (!result.is_sound()) score.faults.emplace_back("unsound");
  if (!(std::abs(result.facts.volume / truth.facts.volume - 1) <= kVolumeError)) score.faults.emplace_back("volume");
  if (std::max(farthest_stray(result, on_truth), farthest_stray(truth, Locator(result))) > kFarthestStray * truth.size)
    score.faults.emplace_back("strays");
  if (result.facts.gap > kWidestGap * truth.size) score.faults.emplace_back("gaps");
}

void check_faces(const Survey& truth, const Survey& result, const Locator& on_truth, const Pairing& paired,
                 Score& score) {
  int free_form_allowance = 0;
  for (size_t i = 0; i < truth.regions.size(); ++i) {
    if (!truth.regions[i].surface) {
      free_form_allowance += kFacesForEachFreeForm;
    } else if (!paired.truth[i]) {
      ++score.missed[truth.regions[i].type];
    }
  }
  for (size_t i = 0; i < result.regions.size(); ++i) {
    if (paired.result[i]) continue;
    if (lies_on_free_form(result.regions[i], truth, on_truth)) {
      --free_form_allowance;
    } else {
      ++score.extra[result.regions[i].type];
    }
  }
  if (free_form_allowance < 0) score.faults.emplace_back("free-form-in-pieces");
  // A closed face may be written as two halves.
  if (result.faces > std::max(truth.faces, 2 * count_of(result.regions))) score.faults.emplace_back("split-faces");
}

void check_edges(const Survey& truth, const Survey& result, const Pairing& paired, double tolerance, Score& score) {
  const EdgeTotals wanted = edges_between(truth, paired.truth);
  const EdgeTotals found = edges_between(result, paired.result);
  // A seam may cut each edge once.
  if (found.count > 2 * wanted.count) score.faults.emplace_back("split-edges");
  if (found.line_length < kAnalyticEdgeShare * wanted.line_length ||
      found.circle_length < kAnalyticEdgeShare * wanted.circle_length)
    score.faults.emplace_back("spline-edges");
  if (result.facts.gap > std::max(tolerance, 2 * truth.facts.gap)) score.faults.emplace_back("loose-edges");
}

std::string listed(std::string_view name, const test::FaceCounts& counts) {
  std::string text;
  for (const auto& [type, count] : counts)
    text += fmt::format("{}{}:{}", text.empty() ? name : ",", trueup::to_string(type), count);
  return text;
}

}  // namespace

Score score(const Survey& truth, const Survey& result, double tolerance) {
  const Locator on_truth(truth);
  const Pairing paired = pair_regions(truth, result, tolerance * truth.size);
  Score score;
  check_validity(truth, result, on_truth, score);
  score.valid = score.faults.empty();
  check_faces(truth, result, on_truth, paired, score);
  check_edges(truth, result, paired, tolerance * truth.size, score);
  score.exact = score.faults.empty() && score.missed.empty() && score.extra.empty();
  return score;
}

std::string to_string(const Score& score) {
  std::string text = fmt::format("valid={:d} exact={:d}", score.valid, score.exact);
  text += listed(" missed=", score.missed) + listed(" extra=", score.extra);
  for (const std::string& fault : score.faults) text += " " + fault;
  return text;
}

}  // namespace trueup::designs
