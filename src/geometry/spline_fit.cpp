#include "geometry/spline_fit.hpp"

#include "geometry/sparse_solve.hpp"

namespace trueup {
namespace {

constexpr double kGuideWeight = 3e-3;
constexpr double kSmoothingWeight = 3e-5;
/// The surface reaches this share of its size past the samples, so that the edges stay inside it.
constexpr double kMargin = 0.02;
constexpr int kMostRounds = 12;
/// A span is halved in the direction that bends less too, if that bends by this share of the other.
constexpr double kAlsoSplit = 0.2;

/// The distinct knots in one direction.
struct Breaks {
  std::vector<double> values;
  bool closed = false;

  int spans() const { return count_of(values) - 1; }
  int controls() const { return spans() + (closed ? 0 : 3); }
  int span_at(double t) const {
    return static_cast<int>(std::upper_bound(values.begin() + 1, values.end() - 1, t) - values.begin()) - 1;
  }

  /// Those of a closed direction repeat past both ends.
  std::vector<double> knots() const {
    const double period = values.back() - values.front();
    std::vector<double> all;
    for (int i = 3; i > 0; --i) all.push_back(closed ? values[spans() - i] - period : values.front());
    all.insert(all.end(), values.begin(), values.end());
    for (int i = 1; i <= 3; ++i) all.push_back(closed ? values[i] + period : values.back());
    return all;
  }

  void halve(const std::vector<bool>& marked) {
    for (int i = spans() - 1; i >= 0; --i)
      if (marked[i]) values.insert(values.begin() + i + 1, (values[i] + values[i + 1]) / 2);
  }
};

using Grid = std::array<Breaks, 2>;

/// The normal equations of the control points, each of which is coupled to the 7 × 7 around it.
class ControlEquations {
 public:
  struct Term {
    int i;
    int j;
    double factor;
  };

  explicit ControlEquations(const Grid& grid)
      : rows_(grid[0].controls()),
        columns_(grid[1].controls()),
        couplings_(static_cast<size_t>(rows_) * columns_),
        right_(couplings_.size()) {}

  int index(int i, int j) const { return (i + rows_) % rows_ * columns_ + j; }

  void add(std::span<const Term> terms, const Vec3& value, double weight) {
    for (const Term& a : terms) {
      const int at = index(a.i, a.j);
      right_[at] += weight * a.factor * value;
      for (const Term& b : terms) couplings_[at][b.i - a.i + 3][b.j - a.j + 3] += weight * a.factor * b.factor;
    }
  }

  std::optional<std::vector<Vec3>> solve() const {
    std::vector<SparseEntry> entries;
    for (int at = 0; at < count_of(couplings_); ++at)
      for (int k = 0; k < 49; ++k)
        if (const double value = couplings_[at][k / 7][k % 7]; value != 0)
          entries.push_back({at, index(at / columns_ + k / 7 - 3, at % columns_ + k % 7 - 3), value});
    return solve_sparse(entries, right_);
  }

 private:
  int rows_;
  int columns_;
  std::vector<std::array<std::array<double, 7>, 7>> couplings_;
  std::vector<Vec3> right_;
};

/// Penalises the control net's second differences, which vanish on a plane.
void add_smoothing(ControlEquations& equations, const SplineSurface& surface, double weight) {
  using Term = ControlEquations::Term;
  const auto share_before = [&](int direction, int i) {
    const std::vector<double>& knots = surface.knots[direction];
    return (knots[i + 3] - knots[i]) / (knots[i + 3] - knots[i] + knots[i + 4] - knots[i + 1]);
  };
  for (int i = 0; i < surface.size(0); ++i)
    for (int j = 0; j < surface.size(1); ++j) {
      if (i > 0 && i + 1 < surface.size(0)) {
        const double s = share_before(0, i);
        equations.add(std::array{Term{i - 1, j, 1 - s}, Term{i, j, -1}, Term{i + 1, j, s}}, {}, 4 * weight);
      }
      if (j > 0 && j + 1 < surface.size(1)) {
        const double s = share_before(1, j);
        equations.add(std::array{Term{i, j - 1, 1 - s}, Term{i, j, -1}, Term{i, j + 1, s}}, {}, 4 * weight);
      }
      if (i > 0 && j > 0)
        equations.add(std::array{Term{i - 1, j - 1, 1}, Term{i, j - 1, -1}, Term{i - 1, j, -1}, Term{i, j, 1}}, {},
                      weight);
    }
}

/// A closed result is not clamped yet.
std::optional<SplineSurface> solve_controls(const Grid& grid, const std::vector<SplineSample>& samples,
                                            double stiffness) {
  SplineSurface surface{
      .knots = {grid[0].knots(), grid[1].knots()}, .closed = grid[0].closed, .has_seam = grid[0].closed};
  ControlEquations equations(grid);
  std::array<ControlEquations::Term, 16> terms{};
  for (const SplineSample& sample : samples) {
    const CubicBasis u =
        cubic_basis(surface.knots[0], surface.closed ? wrapped(sample.uv.x, 0, surface.period()) : sample.uv.x);
    const CubicBasis v = cubic_basis(surface.knots[1], sample.uv.y);
    for (int k = 0; k < 16; ++k) terms[k] = {u.first + k / 4, v.first + k % 4, u.values[k / 4] * v.values[k % 4]};
    equations.add(terms, sample.point, sample.exact ? 1 : kGuideWeight);
  }
  add_smoothing(equations, surface, stiffness * kSmoothingWeight);
  const auto controls = equations.solve();
  if (!controls) return std::nullopt;
  for (int i = 0; i < surface.size(0); ++i)
    for (int j = 0; j < surface.size(1); ++j) surface.controls.push_back((*controls)[equations.index(i, j)]);
  return surface;
}

/// Rewrites a closed surface's first and last rows for knots that pile up at its ends; the shape stays.
void clamp_closed(SplineSurface& surface) {
  std::vector<double>& knots = surface.knots[0];
  const int columns = surface.size(1);
  for (const bool at_end : {false, true}) {
    const auto knot = [&](int k) -> double& { return knots[at_end ? count_of(knots) - 1 - k : k]; };
    for (int j = 0; j < columns; ++j) {
      const auto control = [&](int i) -> Vec3& {
        return surface.controls[(at_end ? surface.size(0) - 1 - i : i) * columns + j];
      };
      const Vec3 first = mix(control(0), control(1), (knot(3) - knot(1)) / (knot(4) - knot(1)));
      control(1) = mix(control(1), control(2), (knot(3) - knot(2)) / (knot(5) - knot(2)));
      control(0) = mix(first, control(1), (knot(3) - knot(2)) / (knot(4) - knot(2)));
    }
    knot(0) = knot(1) = knot(2) = knot(3);
  }
}

Grid first_grid(const std::vector<SplineSample>& samples, double period) {
  constexpr int kClosedSpans = 8;
  Grid grid;
  for (int d = 0; d < 2; ++d) {
    const auto [low, high] = std::ranges::minmax(samples, {}, [&](const SplineSample& s) { return s.uv[d]; });
    const double margin = kMargin * (high.uv[d] - low.uv[d]);
    grid[d].values = {low.uv[d] - margin, high.uv[d] + margin};
  }
  if (period > 0) {
    grid[0] = {{}, true};
    for (int i = 0; i <= kClosedSpans; ++i) grid[0].values.push_back(period * i / kClosedSpans);
  }
  return grid;
}

/// How far the surface is from straight along one direction's span through a point.
double bend(const SplineSurface& surface, const Grid& grid, Vec2 uv, int direction) {
  const int span = grid[direction].span_at(uv[direction]);
  std::array<Vec3, 4> points;
  for (int k = 0; k < 4; ++k) {
    uv[direction] = mix(grid[direction].values[span], grid[direction].values[span + 1], k / 3.0);
    points[k] = surface.at(uv);
  }
  const Axis chord{points[0], normalized(points[3] - points[0])};
  return std::max(chord.distance(points[1]), chord.distance(points[2]));
}

/// Moves the samples' parameters to their nearest points, and marks the spans that need halving.
std::array<std::vector<bool>, 2> measure(FittedSpline& fit, const Grid& grid, const SplineFitOptions& options) {
  std::vector<double> excesses;
  fit.error = fit.guide_error = 0;
  for (SplineSample& sample : fit.samples) {
    sample.uv = fit.surface.nearest(sample.point, sample.uv);
    if (fit.surface.closed) sample.uv.x = wrapped(sample.uv.x, 0, options.period);
    const double error = norm(fit.surface.at(sample.uv) - sample.point);
    double& largest = sample.exact ? fit.error : fit.guide_error;
    largest = std::max(largest, error);
    excesses.push_back(error / (sample.exact ? options.tolerance : options.guide_tolerance));
  }
  // The worst places first, so that the knots go where they help if there are too few for all.
  const double threshold = std::max(1.0, std::ranges::max(excesses) / 5);
  std::array marked{std::vector<bool>(grid[0].spans()), std::vector<bool>(grid[1].spans())};
  for (size_t i = 0; i < excesses.size(); ++i) {
    const Vec2& uv = fit.samples[i].uv;
    if (excesses[i] <= threshold || (marked[0][grid[0].span_at(uv.x)] && marked[1][grid[1].span_at(uv.y)])) continue;
    const std::array bends{bend(fit.surface, grid, uv, 0), bend(fit.surface, grid, uv, 1)};
    for (int d = 0; d < 2; ++d)
      if (bends[d] >= kAlsoSplit * bends[1 - d]) marked[d][grid[d].span_at(uv[d])] = true;
  }
  return marked;
}

}  // namespace

std::optional<FittedSpline> fit_spline(std::vector<SplineSample> samples, const SplineFitOptions& options) {
  Grid grid = first_grid(samples, options.period);
  std::optional<FittedSpline> best;
  const auto excess = [&](const FittedSpline& fit) {
    return std::max(fit.error / options.tolerance, fit.guide_error / options.guide_tolerance);
  };
  for (int round = 0; round < kMostRounds && grid[0].controls() * grid[1].controls() <= options.most_controls;
       ++round) {
    auto surface = solve_controls(grid, samples, options.stiffness);
    if (!surface) break;
    if (surface->closed) clamp_closed(*surface);
    FittedSpline fit{std::move(*surface), samples};
    const auto marked = measure(fit, grid, options);
    // Nearest points on a surface that is still far off would tear the parameters apart.
    if (fit.guide_error < 3 * options.guide_tolerance) samples = fit.samples;
    if (!best || excess(fit) < excess(*best)) best = std::move(fit);
    if (excess(*best) <= 1) break;
    for (int d = 0; d < 2; ++d) grid[d].halve(marked[d]);
  }
  return best;
}

}  // namespace trueup
