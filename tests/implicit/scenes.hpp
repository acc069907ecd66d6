#pragma once

#include <functional>
#include <random>

#include "trueup/cluster.hpp"
#include "trueup/vec.hpp"

namespace trueup::test {

/// Patches, each named after the shape that it lies on.
using Patches = std::vector<Patch>;
using Curve = std::function<std::vector<double>(double)>;
using Sheet = std::function<Vec3(double, double)>;

Patch sample_curve(const std::string& name, const Curve& curve, double from, double to, int points = 16);

/// Cuts the sheet over [0, 1]² into a grid of patches, with 64 scattered points on each.
void add_sheet(Patches& patches, const std::string& name, const Sheet& sheet, int columns, int rows);

/// The paper's gear: Bézier arcs on three circles, and radial lines, of which opposite ones are in line.
Patches gear(int teeth, int points = 16);

/// The same with each of the bore's four arcs as a patch.
Patches quartered_gear(int teeth, int points);

/// Planes, cylinders, a cone, a sphere, tori and a free-form face, 100 across. `waviness` is a smooth error, as
/// splines have that approximate the curved faces.
Patches machined_part(int cuts, double waviness);

Patches with_noise(Patches patches, double deviation, unsigned seed);

/// Turned in the plane of the first two axes, scaled, and then moved along every axis.
Patches moved(Patches patches, double angle, double scale, double shift);

/// For each cluster, the names of its patches with their counts and its type, as in "bore×4 cylinder"; sorted.
std::vector<std::string> contents(const Clustering& clustering, const Patches& patches);

/// Whether the clusters are exactly the sets of patches with one name.
bool follows_names(const Clustering& clustering, const Patches& patches);

}  // namespace trueup::test
