#include "segment/regions.hpp"

namespace trueup {

std::vector<int> Regions::free_facets() const {
  std::vector<int> facets;
  for (int f = 0; f < count_of(owner); ++f)
    if (is_free(f)) facets.push_back(f);
  return facets;
}

std::vector<int> Regions::neighbours_of(int r) const {
  std::vector<int> neighbours;
  for (const int f : all[r].facets)
    for (const Facet::Link& link : facet(f).links)
      if (!is_free(link.facet) && owner[link.facet] != r) neighbours.push_back(owner[link.facet]);
  sort_unique(neighbours);
  return neighbours;
}

std::vector<int> Regions::largest_first() const {
  std::vector<int> order;
  for (int r = 0; r < count_of(all); ++r)
    if (!all[r].facets.empty()) order.push_back(r);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return all[a].facets.size() > all[b].facets.size(); });
  return order;
}

int Regions::claim(Region region) {
  all.emplace_back();
  replace(count_of(all) - 1, std::move(region));
  return count_of(all) - 1;
}

void Regions::replace(int r, Region region) {
  release(r);
  all[r] = std::move(region);
  for (const int f : all[r].facets) owner[f] = r;
}

void Regions::add(int r, int f) {
  all[r].facets.push_back(f);
  owner[f] = r;
}

void Regions::release(int r) {
  for (const int f : all[r].facets) owner[f] = kNone;
  all[r].facets.clear();
}

}  // namespace trueup
