#include "support/scanning.hpp"

#include <algorithm>
#include <map>
#include <random>

namespace trueup::test {
namespace {

Vec3 normal_at(const Field& field, const Vec3& p) {
  const auto slope = [&](const Vec3& step) { return field.distance(p + step) - field.distance(p - step); };
  return normalized({slope({1e-5, 0, 0}), slope({0, 1e-5, 0}), slope({0, 0, 1e-5})});
}

class Errors {
 public:
  explicit Errors(const Scanner& scanner) : scanner_(scanner), random_(scanner.seed) {
    for (auto& [wave, phase] : waves_) {
      wave = 0.4 / scanner.spacing * normalized({gauss_(random_), gauss_(random_), gauss_(random_)});
      phase = 10 * gauss_(random_);
    }
  }

  double at(const Vec3& p) {
    double sum = 0;
    for (const auto& [wave, phase] : waves_) sum += std::sin(dot(wave, p) + phase);
    return scanner_.noise * gauss_(random_) + scanner_.waviness * sum * std::sqrt(2.0 / kWaves);
  }

 private:
  static constexpr int kWaves = 12;
  Scanner scanner_;
  std::mt19937 random_;
  std::normal_distribution<double> gauss_;
  std::array<std::pair<Vec3, double>, kWaves> waves_;
};

using Node = std::array<int, 3>;

class Marcher {
 public:
  Marcher(const Field& field, double step) : field_(field), step_(step) {}

  Mesh run() {
    const int reach = static_cast<int>(norm(field_.high - field_.low) / 2 / step_) + 2;
    for (int x = -reach; x < reach; ++x)
      for (int y = -reach; y < reach; ++y)
        for (int z = -reach; z < reach; ++z)
          if (std::abs(value({x, y, z})) < 3 * step_) cut_cube({x, y, z});
    return std::move(mesh_);
  }

 private:
  Vec3 place(const Node& n) const {
    const Vec3 turned = n[0] * Vec3{2, 3, 6} + n[1] * Vec3{3, -6, 2} + n[2] * Vec3{6, 2, -3};
    return (field_.low + field_.high) / 2 + step_ / 7 * turned + Vec3{0.0123, 0.0071, 0.0037};
  }
  double value(const Node& n) const { return field_.distance(place(n)); }

  int crossing(const Node& in, const Node& out) {
    const auto [entry, is_new] = crossings_.try_emplace({in, out}, static_cast<int>(mesh_.vertices.size()));
    if (is_new) mesh_.vertices.push_back(place(in) + value(in) / (value(in) - value(out)) * (place(out) - place(in)));
    return entry->second;
  }

  void cut_cube(const Node& first) {
    std::array order{0, 1, 2};
    do {
      std::vector<Node> in;
      std::vector<Node> out;
      Node node = first;
      for (int k = 0; k < 4; ++k) {
        (value(node) < 0 ? in : out).push_back(node);
        if (k < 3) ++node[order[k]];
      }
      std::vector<int> v;
      for (const Node& a : in)
        for (const Node& b : out) v.push_back(crossing(a, b));
      if (v.size() >= 3) add({v[0], v[1], v[2]}, place(out[0]) - place(in[0]));
      if (v.size() == 4) add({v[1], v[2], v[3]}, place(out[1]) - place(in[1]));
    } while (std::ranges::next_permutation(order).found);
  }

  void add(std::array<int, 3> t, const Vec3& outward) {
    const auto& p = mesh_.vertices;
    if (dot(cross(p[t[1]] - p[t[0]], p[t[2]] - p[t[0]]), outward) < 0) std::swap(t[1], t[2]);
    mesh_.triangles.push_back(t);
  }

  const Field& field_;
  double step_;
  Mesh mesh_;
  std::map<std::pair<Node, Node>, int> crossings_;
};

}  // namespace

Field plate_field() {
  const auto distance = [](const Vec3& p) {
    const double x = std::abs(p.x - 30) - 25;
    const double y = std::abs(p.y - 20) - 15;
    double d = std::hypot(std::max(x, 0.0), std::max(y, 0.0)) + std::min(std::max(x, y), 0.0) - 5;
    d = std::max({d, std::abs(p.z - 4) - 4, 6 - std::hypot(p.x - 22, p.y - 27)});
    for (const double at : {15, 30, 45}) d = std::max(d, 2.5 - std::hypot(p.x - at, p.y - 10));
    return d;
  };
  return {distance, {0, 0, 0}, {60, 40, 8}};
}

Field wave_field() {
  const auto distance = [](const Vec3& p) {
    const double top = p.z - 10 - 1.5 * std::sin(p.x / 4) * std::cos(p.y / 5);
    return std::max({std::abs(p.x - 20) - 20, std::abs(p.y - 15) - 15, -p.z, top});
  };
  return {distance, {0, 0, 0}, {40, 30, 12}};
}

Mesh scan_mesh(const Field& field, const Scanner& scanner) {
  // A cell gives about four vertices.
  Mesh mesh = Marcher(field, 2 * scanner.spacing).run();
  Errors errors(scanner);
  for (Vec3& p : mesh.vertices) p += errors.at(p) * normal_at(field, p);
  return mesh;
}

Cloud scan_cloud(const Field& field, const Scanner& scanner) {
  const Mesh mesh = Marcher(field, std::max(0.5, scanner.spacing)).run();
  Errors errors(scanner);
  std::mt19937 random(scanner.seed);
  std::uniform_real_distribution<double> share;
  Cloud cloud;
  double owed = 0;
  for (const auto& [i, j, k] : mesh.triangles) {
    const Vec3& a = mesh.vertices[i];
    const Vec3 u = mesh.vertices[j] - a;
    const Vec3 v = mesh.vertices[k] - a;
    for (owed += norm(cross(u, v)) / 2 / scanner.spacing / scanner.spacing; owed > 0; --owed) {
      const double along = std::sqrt(share(random));
      const Vec3 p = a + along * (u + share(random) * (v - u));
      cloud.normals.push_back(normal_at(field, p));
      cloud.points.push_back(p + (errors.at(p) - field.distance(p)) * cloud.normals.back());
    }
  }
  return cloud;
}

}  // namespace trueup::test
