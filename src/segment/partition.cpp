#include "segment/partition.hpp"

#include <utility>

#include "run/parallel.hpp"

namespace trueup {

Partition::Partition(const Cost& cost, const Segmentation& start)
    : cost_(cost), mesh_(cost.mesh()), owners_(start.patch_of), misfits_(owners_.size()) {
  for (const MeshPatch& patch : start.patches) {
    const bool is_analytic = patch.kind == PatchKind::analytic;
    add({is_analytic ? std::optional(patch.primitive) : std::nullopt, patch.reversed ? -1.0 : 1.0});
  }
  for (int t = 0; t < mesh_.triangle_count(); ++t) regions_[owners_[t]].triangles.push_back(t);
  parallel_each(mesh_.triangle_count(), [&](int t) { misfits_[t] = cost_.of_triangle(regions_[owners_[t]].face, t); });
}

std::vector<Border> Partition::borders_of(std::span<const int> triangles) const {
  std::vector<std::pair<int, int>> crossings;
  // They are most often one whole region, which spares a search.
  const int first = triangles.empty() ? kNone : owners_[triangles[0]];
  const int whole = first != kNone && std::ranges::equal(triangles, regions_[first].triangles) ? first : kNone;
  const auto is_inside = [&](int other) {
    return whole != kNone ? owners_[other] == whole : std::ranges::binary_search(triangles, other);
  };
  for (const int t : triangles)
    for (int h = 3 * t; h < 3 * t + 3; ++h)
      if (const int other = mesh_.across(h); other != kNone && !is_inside(other))
        crossings.emplace_back(owners_[other], h);
  std::ranges::sort(crossings);
  std::vector<Border> borders;
  for (const auto& [region, h] : crossings) {
    if (borders.empty() || borders.back().region != region) borders.push_back({region, &regions_[region].face});
    Border& border = borders.back();
    const double length = norm(mesh_.vertices[mesh_.to(h)] - mesh_.vertices[mesh_.from(h)]);
    border.half_edges.push_back(h);
    border.length += length;
    border.crease += length * angle_between(mesh_.area_vector(h / 3), mesh_.area_vector(mesh_.across(h)));
  }
  for (Border& border : borders) border.crease = border.length > 0 ? border.crease / border.length : 0;
  return borders;
}

int Partition::add(const Explanation& face) {
  changed_.push_back(size());
  regions_.push_back({face});
  return size() - 1;
}

void Partition::give(int triangle, int region) {
  for (const int one : {std::exchange(owners_[triangle], region), region})
    if (changed_.empty() || changed_.back() != one) changed_.push_back(one);
  regions_[region].triangles.push_back(triangle);
  misfits_[triangle] = cost_.of_triangle(regions_[region].face, triangle);
}

/// Its first piece keeps its name.
void Partition::split(int region, std::vector<int>& changed) {
  std::vector<int> all = std::exchange(regions_[region].triangles, {});
  std::erase_if(all, [&](int t) { return owners_[t] != region; });
  for (const int t : all) owners_[t] = kNone;
  for (const int first : all) {
    if (owners_[first] != kNone) continue;
    const int piece = regions_[region].triangles.empty() ? region : size();
    if (piece != region) {
      regions_.push_back({.face = regions_[region].face});
      changed.push_back(piece);
    }
    std::vector<int>& triangles = regions_[piece].triangles = {first};
    owners_[first] = piece;
    for (size_t i = 0; i < triangles.size(); ++i)
      for (int t = triangles[i], h = 3 * t; h < 3 * t + 3; ++h)
        if (const int other = mesh_.across(h); other != kNone && owners_[other] == kNone) {
          owners_[other] = piece;
          triangles.push_back(other);
        }
    std::ranges::sort(triangles);
  }
}

std::vector<int> Partition::settle() {
  std::vector<int> changed = std::exchange(changed_, {});
  sort_unique(changed);
  for (size_t i = 0, count = changed.size(); i < count; ++i) split(changed[i], changed);
  const auto measure = [&](const std::vector<int>& some) {
    parallel_for(count_of(some), [&](int i) {
      Region& region = regions_[some[i]];
      region.borders = borders_of(region.triangles);
      region.price = cost_.of_face(region.face, region.borders);
      region.misfit = 0;
      for (const int t : region.triangles) region.misfit += misfits_[t];
    });
  };
  measure(changed);
  std::vector<int> beside;
  for (const int region : changed)
    for (const Border& border : regions_[region].borders)
      if (!std::ranges::binary_search(changed, border.region)) beside.push_back(border.region);
  sort_unique(beside);
  measure(beside);
  std::erase_if(changed, [&](int region) { return regions_[region].triangles.empty(); });
  return changed;
}

void Partition::write_to(Segmentation& segmentation) const {
  segmentation.patches.clear();
  for (const Region& region : regions_) {
    if (region.triangles.empty()) continue;
    for (const int t : region.triangles) segmentation.patch_of[t] = count_of(segmentation.patches);
    const auto& [surface, sense] = region.face;
    if (!surface) {
      segmentation.patches.push_back({.kind = PatchKind::spline, .fallback = "no primitive fits it"});
    } else if (const auto* plane = std::get_if<Plane>(&*surface)) {
      segmentation.patches.push_back({.primitive = Plane{plane->origin, sense * plane->axis}});
    } else {
      segmentation.patches.push_back({.primitive = *surface, .reversed = sense < 0});
    }
  }
}

}  // namespace trueup
