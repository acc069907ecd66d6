#include "with_ceres.hpp"

#include <ceres/autodiff_cost_function.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

#include <Eigen/Geometry>
#include <chrono>
#include <thread>

#include "solve/element.hpp"

namespace trueup::bench {
namespace {

using solve::ElementType;

/// Enough to hold the constraints to about 1e-9 of the size.
constexpr double kWeight = 1e4;
constexpr double kLever = 100;
constexpr int kMostIterations = 100;
constexpr int kRows = 6;

/// The origin, the axis, the radius, and the half angle or major radius.
constexpr int kParameters = 8;
using Parameters = std::array<double, kParameters>;

template <class T>
using Vector = Eigen::Matrix<T, 3, 1>;

template <class T>
Vector<T> origin_in(const T* x) {
  return {x[0], x[1], x[2]};
}

template <class T>
Vector<T> axis_in(const T* x) {
  return Vector<T>(x[3], x[4], x[5]).normalized();
}

struct PointResidual {
  ElementType type;
  Vector<double> point;

  template <class T>
  bool operator()(const T* x, T* residual) const {
    using std::cos, std::sin, std::sqrt;
    const Vector<T> offset = point.cast<T>() - origin_in(x);
    if (type == ElementType::sphere) {
      *residual = offset.norm() - x[6];
      return true;
    }
    const T height = *residual = offset.dot(axis_in(x));
    if (type == ElementType::plane) return true;
    const T across = sqrt(offset.squaredNorm() - height * height);
    if (type == ElementType::cylinder) *residual = across - x[6];
    if (type == ElementType::cone) *residual = (across - x[6]) * cos(x[7]) - height * sin(x[7]);
    if (type == ElementType::torus) *residual = sqrt((across - x[7]) * (across - x[7]) + height * height) - x[6];
    return true;
  }
};

struct Penalty {
  Relation relation;
  double lever = 1;
  double weight = 1;

  template <class T>
  bool operator()(const T* a, const T* b, T* residuals) const {
    using Kind = Relation::Kind;
    using std::abs;
    Eigen::Map<Eigen::Matrix<T, kRows, 1>> rows(residuals);
    rows.setZero();
    const Kind kind = relation.kind;
    const Vector<T> offset = origin_in(b) - origin_in(a);
    if (kind == Kind::parallel || kind == Kind::distance || kind == Kind::coaxial)
      rows.template head<3>() = T(lever) * axis_in(a).cross(axis_in(b));
    if (kind == Kind::perpendicular || kind == Kind::tangent) rows[0] = lever * axis_in(a).dot(axis_in(b));
    if (kind == Kind::distance) rows[3] = abs(offset.dot(axis_in(a))) - relation.value;
    if (kind == Kind::tangent) rows[3] = abs(offset.dot(axis_in(a))) - b[6];
    if (kind == Kind::coaxial) rows.template tail<3>() = offset.cross(axis_in(a));
    if (kind == Kind::radius) rows[0] = a[6] - relation.value;
    if (kind == Kind::equal_radius) rows[0] = a[6] - b[6];
    rows *= T(weight);
    return true;
  }

  template <class T>
  bool operator()(const T* a, T* residuals) const {
    return (*this)(a, a, residuals);
  }
};

std::vector<Parameters> parameters_of(const std::vector<Primitive>& surfaces) {
  std::vector<Parameters> all;
  for (const Primitive& surface : surfaces) {
    const solve::Element e = solve::element_of(surface);
    all.push_back(
        {e.origin.x, e.origin.y, e.origin.z, e.axis.x, e.axis.y, e.axis.z, e.radius, e.half_angle + e.major_radius});
  }
  return all;
}

}  // namespace

Outcome fit_with_ceres(const Scene& scene, const std::vector<Primitive>& start) {
  const auto started = std::chrono::steady_clock::now();
  std::vector<Parameters> x = parameters_of(start);
  const auto type_of = [&](size_t face) { return static_cast<ElementType>(start[face].index()); };
  ceres::Problem problem;
  for (size_t face = 0; face < x.size(); ++face) {
    const std::vector<double>& c = scene.patches[face].coordinates;
    for (size_t i = 0; i < c.size(); i += 3)
      problem.AddResidualBlock(new ceres::AutoDiffCostFunction<PointResidual, 1, kParameters>(
                                   new PointResidual{type_of(face), {c[i], c[i + 1], c[i + 2]}}),
                               nullptr, x[face].data());
  }
  for (const Relation& relation : scene.relations) {
    auto* penalty = new Penalty{relation, kLever, kWeight};
    if (relation.a == relation.b) {
      problem.AddResidualBlock(new ceres::AutoDiffCostFunction<Penalty, kRows, kParameters>(penalty), nullptr,
                               x[relation.a].data());
    } else {
      problem.AddResidualBlock(new ceres::AutoDiffCostFunction<Penalty, kRows, kParameters, kParameters>(penalty),
                               nullptr, x[relation.a].data(), x[relation.b].data());
    }
  }
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  options.max_num_iterations = kMostIterations;
  options.initial_trust_region_radius = square(kWeight * kLever);
  options.num_threads = static_cast<int>(std::thread::hardware_concurrency());
  options.logging_type = ceres::SILENT;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);

  Outcome outcome{.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count(),
                  .converged = summary.termination_type == ceres::CONVERGENCE};
  for (size_t face = 0; face < x.size(); ++face) {
    const Parameters& p = x[face];
    outcome.surfaces.push_back(
        solve::primitive_of({type_of(face), {p[0], p[1], p[2]}, normalized({p[3], p[4], p[5]}), p[6], p[7], p[7]}));
  }
  return outcome;
}

double largest_violation(const Scene& scene, const std::vector<Primitive>& surfaces, double size) {
  const std::vector<Parameters> x = parameters_of(surfaces);
  double largest = 0;
  for (const Relation& relation : scene.relations) {
    std::array<double, kRows> rows{};
    Penalty{relation, size}(x[relation.a].data(), x[relation.b].data(), rows.data());
    for (const double row : rows) largest = std::max(largest, std::abs(row));
  }
  return largest;
}

}  // namespace trueup::bench
