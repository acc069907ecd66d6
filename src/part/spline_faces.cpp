#include "part/spline_faces.hpp"

#include <unordered_map>
#include <utility>

#include "geometry/flatten.hpp"

namespace trueup {
namespace {

/// Shares of the size that a fit may miss a vertex by, and a chord.
constexpr double kWorstVertex = 6e-4;
constexpr double kWorstChord = 5e-3;
/// The same in spacings, for a scan, whose faces end in rounded edges.
constexpr double kWorstScanned = 0.6;
/// A long border has some place that is rougher.
constexpr double kWorstOfMany = 0.75;
constexpr size_t kManyTriangles = 400;
constexpr int kFewestControls = 300;
constexpr int kMostControls = 1600;
/// Between a scan's splines the borders are long and winding, and OpenCASCADE takes minutes to check them on a larger
/// spline.
constexpr int kMostScannedControls = 500;
constexpr int kControlsPerVertex = 3;
/// Tried in turn while the surface folds over, as it may where no samples hold it.
constexpr std::array kStiffnesses{1.0, 30.0, 1000.0};

/// The angle of the direction along which the creases run, if they agree, as on an extrusion.
std::optional<double> crease_direction(const SurfaceMesh& mesh, const std::vector<int>& triangles,
                                       const Flattening& flat) {
  Vec2 doubled;
  double total = 0;
  for (size_t i = 0; i < triangles.size(); ++i)
    for (int k = 0; k < 3; ++k) {
      const int other = mesh.across(3 * triangles[i] + k);
      if (!std::ranges::binary_search(triangles, other)) continue;
      const Vec2 e = flat.corners[i][(k + 1) % 3] - flat.corners[i][k];
      const double crease = angle_between(mesh.area_vector(triangles[i]), mesh.area_vector(other));
      if (norm(e) > 0) doubled += crease / norm(e) * Vec2{e.x * e.x - e.y * e.y, 2 * e.x * e.y};
      total += crease * norm(e);
    }
  if (norm(doubled) < 0.98 * total) return std::nullopt;
  return std::atan2(doubled.y, doubled.x) / 2;
}

Vec2 turned_back(const Vec2& p, const Vec2& direction) { return {dot(direction, p), cross(direction, p)}; }

double tightest_box_direction(const Flattening& flat) {
  constexpr int kDirections = 45;
  std::pair<double, double> best{INFINITY, 0};
  for (int i = 0; i < kDirections; ++i) {
    const double angle = kPi / 2 * i / kDirections;
    const Vec2 direction{std::cos(angle), std::sin(angle)};
    Vec2 low{INFINITY, INFINITY};
    Vec2 high = -1 * low;
    for (const auto& corners : flat.corners)
      for (const Vec2& corner : corners) {
        const Vec2 p = turned_back(corner, direction);
        low = {std::min(low.x, p.x), std::min(low.y, p.y)};
        high = {std::max(high.x, p.x), std::max(high.y, p.y)};
      }
    best = std::min(best, {(high.x - low.x) * (high.y - low.y), angle});
  }
  return best.second;
}

/// Turns the layout so that the face's features run along the knot lines.
void square_up(Flattening& flat, const SurfaceMesh& mesh, const std::vector<int>& triangles) {
  const auto creases = crease_direction(mesh, triangles, flat);
  const double angle = creases ? *creases : tightest_box_direction(flat);
  for (auto& corners : flat.corners)
    for (Vec2& corner : corners) corner = turned_back(corner, {std::cos(angle), std::sin(angle)});
}

/// Gathers the points that a face's spline has to follow.
class Sampler {
 public:
  Sampler(const Part& part, const std::vector<int>& triangles, const Flattening& flat)
      : part_(part), mesh_(part.mesh), triangles_(triangles), flat_(flat) {
    for (const int t : triangles) {
      const auto corners = mesh_.corners(t);
      for (int k = 0; k < 3; ++k)
        normals_[mesh_.triangles[t][k]] +=
            angle_between(corners[(k + 1) % 3] - corners[k], corners[(k + 2) % 3] - corners[k]) *
            normalized(mesh_.area_vector(t));
    }
    for (auto& [vertex, normal] : normals_) normal = normalized(normal);
  }

  int vertex_count() const { return count_of(normals_); }

  std::vector<SplineSample> run(const Face& face) {
    for (const int t : part_.triangles_of(face)) add_guide(t, {1.0 / 3, 1.0 / 3, 1.0 / 3});
    const double spacing = std::sqrt(part_.mesh_area(face) / std::max(vertex_count(), kFewestControls));
    std::unordered_map<int, bool> taken;
    for (const Loop& loop : face.loops)
      for (const Coedge& coedge : loop) {
        add_edge(part_.edges[coedge.edge], coedge.forward, spacing / 2);
        for (const int h : part_.half_edges_of(coedge.edge)) taken[mesh_.from(h)] = taken[mesh_.to(h)] = true;
      }

    for (const int t : triangles_)
      for (int h = 3 * t; h < 3 * t + 3; ++h) {
        if (!std::exchange(taken[mesh_.from(h)], true)) samples_.push_back({mesh_.vertices[mesh_.from(h)], uv_at(h)});
        if (mesh_.twins[h] > h && std::ranges::binary_search(triangles_, mesh_.across(h))) add_guides_along(h, spacing);
      }
    return std::move(samples_);
  }

 private:
  const Vec2& uv_at(int h) const {
    return flat_.corners[std::ranges::lower_bound(triangles_, h / 3) - triangles_.begin()][h % 3];
  }

  /// A point of a triangle, lifted by as much as the normals at its corners say that the surface bulges.
  void add_guide(int t, const std::array<double, 3>& weights) {
    const auto corners = mesh_.corners(t);
    SplineSample sample{.exact = false};
    for (int k = 0; k < 3; ++k) {
      const int j = (k + 1) % 3;
      const Vec3& a = normals_.at(mesh_.triangles[t][k]);
      const Vec3& b = normals_.at(mesh_.triangles[t][j]);
      const double bulge =
          std::clamp(dot(a - b, corners[k] - corners[j]) / 8, -part_.precision.sag, part_.precision.sag);
      sample.point += weights[k] * corners[k] + 4 * weights[k] * weights[j] * bulge * normalized(a + b);
      sample.uv += weights[k] * uv_at(3 * t + k);
    }
    samples_.push_back(sample);
  }

  void add_guides_along(int h, double spacing) {
    constexpr int kMost = 12;
    const int count =
        std::min(kMost, static_cast<int>(norm(mesh_.vertices[mesh_.to(h)] - mesh_.vertices[mesh_.from(h)]) / spacing));
    for (int i = 1; i <= count; ++i) {
      std::array<double, 3> weights{};
      weights[h % 3] = i / (count + 1.0);
      weights[(h + 1) % 3] = 1 - weights[h % 3];
      add_guide(h / 3, weights);
    }
  }

  /// Points of the edge's curve, each with the parameters of the place as far along the mesh's chain.
  void add_edge(const Edge& edge, bool on_left, double spacing) {
    constexpr double kMostSteps = 400;
    const auto run_lengths = [](const std::vector<Vec3>& points) {
      std::vector<double> lengths{0};
      for (size_t i = 1; i < points.size(); ++i) lengths.push_back(lengths.back() + norm(points[i] - points[i - 1]));
      return lengths;
    };
    const std::vector<double> along_chain = run_lengths(part_.chain_of(edge));
    const int steps =
        static_cast<int>(std::min(kMostSteps, along_chain.back() / spacing)) + 2 * count_of(part_.half_edges_of(edge));
    std::vector<double> parameters = edge.curve.sample_parameters();
    for (int i = 1; i < steps; ++i) parameters.push_back(mix(edge.curve.first, edge.curve.last, 1.0 * i / steps));
    sort_unique(parameters);
    std::vector<Vec3> points;
    points.reserve(parameters.size());
    for (const double t : parameters) points.push_back(edge.curve.at(t));
    const std::vector<double> along_curve = run_lengths(points);
    size_t link = 0;
    for (size_t i = 0; i < points.size() && along_curve.back() > 0; ++i) {
      const double at = along_curve[i] / along_curve.back() * along_chain.back();
      while (link + 2 < along_chain.size() && along_chain[link + 1] < at) ++link;
      const double share = (at - along_chain[link]) / std::max(along_chain[link + 1] - along_chain[link], 1e-300);
      const int h = on_left ? part_.half_edges_of(edge)[link] : mesh_.twins[part_.half_edges_of(edge)[link]];
      samples_.push_back({points[i], mix(uv_at(h), uv_at(SurfaceMesh::next(h)), on_left ? share : 1 - share)});
    }
  }

  const Part& part_;
  const SurfaceMesh& mesh_;
  const std::vector<int>& triangles_;
  const Flattening& flat_;
  std::unordered_map<int, Vec3> normals_;
  std::vector<SplineSample> samples_;
};

/// Whether the spline faces the way the triangles do. Slivers may face anywhere.
bool is_unfolded(const Part& part, const Face& face, const FittedSpline& fit) {
  double against = 0;
  for (size_t i = 0; i < part.triangles_of(face).size(); ++i) {
    const SplineSurface::Jet jet = fit.surface.jet(fit.samples[i].uv);
    const Vec3 area = part.mesh.area_vector(part.triangles_of(face)[i]);
    if (dot(cross(jet.du, jet.dv), area) < 0) against += norm(area);
  }
  // A scan's border triangles may be folded themselves.
  return against < std::max(2e-3 * part.mesh_area(face), square(part.precision.spacing));
}

bool has_fold(const FittedSpline& fit) {
  std::array<Vec2, 2> rectangle{fit.samples[0].uv, fit.samples[0].uv};
  for (const SplineSample& sample : fit.samples)
    for (int d = 0; d < 2; ++d) {
      rectangle[0][d] = std::min(rectangle[0][d], sample.uv[d]);
      rectangle[1][d] = std::max(rectangle[1][d], sample.uv[d]);
    }
  return find_fold([&](const Vec2& uv) { return fit.surface.jet(uv); }, rectangle, fit.surface).has_value();
}

int most_controls_for(const Part& part, const Face& face) {
  for (const Loop& loop : face.loops)
    for (const Coedge& coedge : loop)
      if (const Edge& edge = part.edges[coedge.edge]; part.precision.is_scan() && edge.right &&
                                                      !part.faces[edge.left].primitive &&
                                                      !part.faces[edge.right].primitive)
        return kMostScannedControls;
  return kMostControls;
}

/// The triangles as seen along their mean normal. A scan's may be folded or have no area, which no map would take.
std::optional<Flattening> from_above(const SurfaceMesh& mesh, const std::vector<int>& triangles) {
  constexpr double kLeastSeen = 0.6;
  Vec3 up;
  double area = 0;
  for (const int t : triangles) {
    up += mesh.area_vector(t);
    area += norm(mesh.area_vector(t));
  }
  if (!(norm(up) > kLeastSeen * area)) return std::nullopt;
  const Frame frame = Frame::about(mesh.corners(triangles[0])[0], normalized(up));
  Flattening flat;
  for (const int t : triangles)
    for (auto& corners = flat.corners.emplace_back(); const int k : {0, 1, 2}) {
      const Vec3 p = frame.local(mesh.corners(t)[k]);
      corners[k] = {p.x, p.y};
    }
  return flat;
}

std::shared_ptr<const FittedSpline> fit_over(const Part& part, const Face& face, const std::vector<int>& triangles,
                                             Flattening flat, int most_controls) {
  const Precision& precision = part.precision;
  if (flat.period == 0) square_up(flat, part.mesh, triangles);
  Sampler sampler(part, triangles, flat);
  const double worst_chord = std::max({kWorstChord * precision.size, precision.loose, precision.spacing});
  const double worst_vertex =
      std::max({kWorstVertex * precision.size, precision.loose,
                (triangles.size() < kManyTriangles ? kWorstScanned : kWorstOfMany) * precision.spacing});
  const std::vector<SplineSample> samples = sampler.run(face);
  std::optional<FittedSpline> best;
  for (const double stiffness : kStiffnesses) {
    auto fit = fit_spline(samples, {.period = flat.period,
                                    .tolerance = precision.loose,
                                    .guide_tolerance = std::clamp(3 * precision.sag, worst_chord / 10, worst_chord / 2),
                                    .most_controls = std::clamp(kControlsPerVertex * sampler.vertex_count(),
                                                                kFewestControls, most_controls),
                                    .stiffness = stiffness});
    if (!fit || fit->error > worst_vertex || fit->guide_error > worst_chord) break;
    if (best && fit->error > std::max(precision.loose, 2 * best->error)) break;
    const bool folds = has_fold(*fit);
    // A scan's face is better divided at once than after a reader has refused it.
    if (!folds || (!best && !precision.is_scan())) best = std::move(fit);
    if (!folds) break;
  }
  return best ? std::make_shared<const FittedSpline>(std::move(*best)) : nullptr;
}

}  // namespace

std::shared_ptr<const FittedSpline> fit_spline_face(const Part& part, const Face& face) {
  std::vector<int> triangles = part.triangles_of(face);
  std::sort(triangles.begin(), triangles.end());
  const bool band_first = face.loops.size() == 2;
  for (const bool as_band : {band_first, !band_first}) {
    auto flat = flatten(part.mesh, triangles, as_band);
    auto fit = flat ? fit_over(part, face, triangles, std::move(*flat), most_controls_for(part, face)) : nullptr;
    if (fit && is_unfolded(part, face, *fit)) return fit;
  }
  auto flat = part.precision.is_scan() ? from_above(part.mesh, triangles) : std::nullopt;
  // With few controls it cannot swing after a rough border.
  return flat ? fit_over(part, face, triangles, std::move(*flat), kFewestControls) : nullptr;
}

}  // namespace trueup
