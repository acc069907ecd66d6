#include "scan/gaps/close_gaps.hpp"

#include "geometry/box_tree.hpp"
#include "geometry/repair/link.hpp"
#include "geometry/repair/shells.hpp"
#include "scan/gaps/bridge.hpp"
#include "scan/gaps/extend.hpp"
#include "scan/gaps/lids.hpp"
#include "scan/mesh/roomy_copy.hpp"

namespace trueup::scan {
namespace {

/// In spacings across its box: a gap that is bridged at once, and one that is too small to tell of.
constexpr double kWidestPinhole = 3.5;
constexpr double kWidestPore = 8;
/// A share of the size: the root of the largest area that is bridged with nothing to go by.
constexpr double kWidestBridge = 0.18;

double width_of(const Front& front, const Rim& rim) {
  Box box;
  for (const int v : rim) box.add(front.at(v));
  return box.diagonal();
}

void bridge_up_to(Front& front, double widest, double spacing) {
  for (const Rim& rim : front.rims())
    if (width_of(front, rim) <= widest) bridge(front, rim, spacing);
}

/// False if a wide opening is left.
bool close_all(Front& front, Regions& regions, const std::optional<Plane>& table, Gaps& gaps) {
  const double spacing = regions.samples.spacing;
  bridge_up_to(front, kWidestPinhole * spacing, spacing);
  gaps.labels.resize(front.mesh().vertices.size(), kNone);
  for (const Rim& rim : front.rims()) gaps.bridged += static_cast<int>(width_of(front, rim) > kWidestPore * spacing);
  // Computed points lie on a sheet that ends where it was meant to.
  if (regions.noise.rounding > 0) {
    extend_faces(front, regions, gaps.labels, table);
    join_facing_rims(front, spacing);
    gaps.lids = add_lids(front, regions, gaps.labels, table);
    join_facing_rims(front, spacing);
  }
  if (std::ranges::any_of(front.rims(), [&](const Rim& rim) {
        return norm(front.area_vector(rim)) > square(kWidestBridge * regions.samples.size);
      }))
    return false;
  bridge_up_to(front, INFINITY, spacing);
  return true;
}

}  // namespace

Gaps close_gaps(SampleMesh& sample_mesh, Regions& regions, const std::optional<Plane>& table) {
  constexpr double kRounding = 1e-9;
  const auto untouched = [&] {
    Gaps gaps;
    gaps.labels.resize(sample_mesh.sample_of.size());
    parallel_each(count_of(gaps.labels), [&](int v) {
      const int i = sample_mesh.sample_of[v];
      gaps.labels[v] = i == kNone ? kNone : regions.labels[i];
    });
    return gaps;
  };
  Gaps gaps = untouched();
  const bool is_open = std::ranges::count(sample_mesh.mesh.twins, kNone) > 0;
  repair::Draft draft{is_open ? roomy_copy(sample_mesh.mesh) : std::move(sample_mesh.mesh)};
  if (Front front(draft); is_open && !close_all(front, regions, table, gaps)) {
    draft = {std::move(sample_mesh.mesh)};
    Front again(draft);
    bridge_up_to(again, kWidestPore * regions.samples.spacing, regions.samples.spacing);
    gaps = untouched();
    gaps.open_edges = static_cast<int>(std::ranges::count(draft.twins, kNone));
  }
  if (is_open) orient_shells(draft);
  nest_shells(draft, kRounding * regions.samples.size, Nesting::by_place);
  sample_mesh.sample_of.resize(draft.vertices.size(), kNone);
  gaps.labels.resize(draft.vertices.size(), kNone);
  sample_mesh.mesh = std::move(static_cast<SurfaceMesh&>(draft));
  return gaps;
}

}  // namespace trueup::scan
