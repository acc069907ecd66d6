#include "implicit/scenes.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

namespace trueup::test {
namespace {

using std::numbers::pi;

Curve bezier_arc(double radius, double start, double sweep) {
  return [=](double t) {
    const double handle = 4 * std::tan(sweep / 4) / 3;
    const double s = 1 - t;
    const double first = s * s * (s + 3 * t);
    const double along = 3 * s * s * t * handle;
    const double back = 3 * s * t * t * handle;
    const double end = start + sweep;
    return std::vector{radius * (first * std::cos(start) - along * std::sin(start) + (1 - first) * std::cos(end) +
                                 back * std::sin(end)),
                       radius * (first * std::sin(start) + along * std::cos(start) + (1 - first) * std::sin(end) -
                                 back * std::cos(end))};
  };
}

/// A profile (radius, height) swept about an upright axis.
Sheet revolved(const Vec3& base, double start, double sweep, const Curve& profile, double waviness) {
  return [=](double u, double v) {
    const std::vector<double> point = profile(v);
    const double radius = point[0] + waviness * std::sin(8 * sweep * u);
    return base + Vec3{radius * std::cos(start + sweep * u), radius * std::sin(start + sweep * u), point[1]};
  };
}

Curve straight(double x0, double y0, double x1, double y1) {
  return [=](double t) { return std::vector{x0 + t * (x1 - x0), y0 + t * (y1 - y0)}; };
}

Curve quarter(double x, double y, double radius) {
  return [=](double t) { return std::vector{x + radius * std::cos(t * 1.5), y + radius * std::sin(t * 1.5)}; };
}

}  // namespace

Patch sample_curve(const std::string& name, const Curve& curve, double from, double to, int points) {
  Patch patch{name};
  for (int i = 0; i < points; ++i) {
    const std::vector<double> point = curve(from + (to - from) * i / (points - 1));
    patch.dimension = static_cast<int>(point.size());
    patch.coordinates.insert(patch.coordinates.end(), point.begin(), point.end());
  }
  return patch;
}

void add_sheet(Patches& patches, const std::string& name, const Sheet& sheet, int columns, int rows) {
  for (int cell = 0; cell < columns * rows; ++cell) {
    Patch& patch = patches.emplace_back(Patch{name, 3});
    const int row = cell / columns;
    for (int i = 0; i < 64; ++i) {
      const Vec3 point =
          sheet((cell % columns + (i + 0.5) / 64) / columns, (row + std::fmod(i * std::numbers::phi, 1)) / rows);
      patch.coordinates.insert(patch.coordinates.end(), {point.x, point.y, point.z});
    }
  }
}

Patches gear(int teeth, int points) {
  const Curve bore = [](double t) { return bezier_arc(1, std::floor(t) * pi / 2, pi / 2)(t - std::floor(t)); };
  Patches patches{sample_curve("bore", bore, 0, 3.9, points)};
  const double step = pi / teeth;
  for (int i = 0; i < 2 * teeth; ++i) {
    const bool is_tip = i % 2 == 0;
    patches.push_back(
        sample_curve(is_tip ? "tip" : "root", bezier_arc(is_tip ? 2 : 1.5, i * step, step), 0, 1, points));
    const Curve flank = straight(0, 0, std::cos(i * step), std::sin(i * step));
    patches.push_back(sample_curve("flank" + std::to_string(i % teeth), flank, 1.5, 2, points));
  }
  return patches;
}

Patches quartered_gear(int teeth, int points) {
  Patches patches = gear(teeth, points);
  patches.erase(patches.begin());
  for (int i = 0; i < 4; ++i) patches.push_back(sample_curve("bore", bezier_arc(1, i * pi / 2, pi / 2), 0, 1, points));
  return patches;
}

Patches machined_part(int cuts, double waviness) {
  Patches patches;
  const auto add = [&](const std::string& name, const Sheet& sheet) { add_sheet(patches, name, sheet, cuts, 2); };
  add("top", [](double u, double v) { return Vec3{100 * u - 50, 60 * v - 30, 0}; });
  add("bottom", [](double u, double v) { return Vec3{100 * u - 50, 60 * v - 30, -10}; });
  add("side", [](double u, double v) { return Vec3{100 * u - 50, 30, -10 * v}; });
  for (int i = 0; i < 4; ++i) {
    const Vec3 corner{i == 0 || i == 3 ? 47.0 : -47.0, i < 2 ? 27.0 : -27.0, 0};
    add_sheet(patches, "corner" + std::to_string(i),
              revolved(corner, i * pi / 2, pi / 2, straight(3, -10, 3, 0), waviness), cuts / 2, 1);
  }
  add("boss", revolved({}, 0, 2 * pi, straight(15, 0, 15, 20), waviness));
  add("bore", revolved({}, 0, 2 * pi, straight(6, -10, 6, 20), waviness));
  add("chamfer", revolved({}, 0, 2 * pi, straight(6, 20, 9, 23), waviness));
  add("rim", revolved({}, 0, 2 * pi, quarter(12, 20, 3), waviness));
  add("bead", revolved({30, 0, 0}, 0, 2 * pi, quarter(8, 0, 3), waviness));
  add("ball", revolved({-30, 0, 0}, 0, 2 * pi, quarter(0, 0, 8), waviness));
  for (int i = 0; i < 6; ++i) {
    const Sheet dent = [=](double u, double v) {
      return Vec3{12 * (u + i) - 40, 18 + 10 * v, 2 * std::sin(3 * (u + i)) * std::exp(v) + std::cos(5 * v + u + i)};
    };
    add_sheet(patches, "dent" + std::to_string(i), dent, 1, 1);
  }
  return patches;
}

Patches with_noise(Patches patches, double deviation, unsigned seed) {
  std::mt19937 engine(seed);
  std::normal_distribution<double> noise(0, deviation);
  for (Patch& patch : patches)
    for (double& coordinate : patch.coordinates) coordinate += noise(engine);
  return patches;
}

Patches moved(Patches patches, double angle, double scale, double shift) {
  for (Patch& patch : patches) {
    for (size_t i = 0; i < patch.coordinates.size(); i += patch.dimension) {
      const double x = patch.coordinates[i];
      const double y = patch.coordinates[i + 1];
      patch.coordinates[i] = x * std::cos(angle) - y * std::sin(angle);
      patch.coordinates[i + 1] = x * std::sin(angle) + y * std::cos(angle);
    }
    for (double& coordinate : patch.coordinates) coordinate = scale * coordinate + shift;
  }
  return patches;
}

std::vector<std::string> contents(const Clustering& clustering, const Patches& patches) {
  std::vector<std::string> lines;
  for (const Cluster& cluster : clustering.clusters) {
    std::map<std::string, int> counts;
    for (const int patch : cluster.patches) ++counts[patches[patch].name];
    std::string& line = lines.emplace_back();
    for (const auto& [name, count] : counts) line += name + "×" + std::to_string(count) + " ";
    line += to_string(cluster.type);
  }
  std::ranges::sort(lines);
  return lines;
}

bool follows_names(const Clustering& clustering, const Patches& patches) {
  std::set<std::string> seen;
  return std::ranges::all_of(clustering.clusters, [&](const Cluster& cluster) {
    const std::string& name = patches[cluster.patches[0]].name;
    return seen.insert(name).second &&
           std::ranges::all_of(cluster.patches, [&](int patch) { return patches[patch].name == name; });
  });
}

}  // namespace trueup::test
