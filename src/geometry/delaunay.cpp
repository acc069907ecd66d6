#include "geometry/delaunay.hpp"

#include <libqhull_r/libqhull_r.h>

#include <cstdio>
#include <memory>
#include <string>

#include "geometry/surface_mesh.hpp"
#include "geometry/vector_tools.hpp"

namespace trueup {
namespace {

void release(qhT* qh) {
  int count = 0;
  int bytes = 0;
  qh_freeqhull(qh, False);
  qh_memfreeshort(qh, &count, &bytes);
}

std::vector<Tetrahedron> tetrahedra_of(qhT* qh) {
  std::vector<int> numbers(qh->facet_id, kNone);
  int count = 0;
  for (const facetT* facet = qh->facet_list; facet->next != nullptr; facet = facet->next)
    if (facet->upperdelaunay == 0) numbers[facet->id] = count++;
  std::vector<Tetrahedron> tetrahedra(count);
  for (const facetT* facet = qh->facet_list; facet->next != nullptr; facet = facet->next) {
    if (numbers[facet->id] == kNone) continue;
    const std::span corners(static_cast<const setelemT*>(facet->vertices->e), 4);
    const std::span neighbours(static_cast<const setelemT*>(facet->neighbors->e), 4);
    Tetrahedron& own = tetrahedra[numbers[facet->id]];
    for (size_t k = 0; k < 4; ++k) {
      const size_t place = k < 2 && facet->toporient != 0 ? 1 - k : k;
      own.corners[place] = qh_pointid(qh, static_cast<vertexT*>(corners[k].p)->point);
      own.neighbours[place] = numbers[static_cast<facetT*>(neighbours[k].p)->id];
    }
  }
  return tetrahedra;
}

}  // namespace

std::vector<Tetrahedron> delaunay_tetrahedra(std::span<const Vec3> points) {
  if (points.size() < 5) return {};
  const Vec3 centre = mean_of(points);
  std::vector<double> coordinates;
  for (const Vec3& point : points) {
    const Vec3 place = point - centre;
    coordinates.insert(coordinates.end(), {place.x, place.y, place.z});
  }
  // Qhull would print its complaints to standard error.
  const std::unique_ptr<FILE, int (*)(FILE*)> silence(std::fopen("/dev/null", "we"), std::fclose);
  const auto state = std::make_unique<qhT>();
  qh_zero(state.get(), silence.get());
  const std::unique_ptr<qhT, void (*)(qhT*)> qh(state.get(), release);
  std::string options = "qhull d Qbb QJ Pp";
  if (qh_new_qhull(qh.get(), 3, count_of(points), coordinates.data(), False, options.data(), nullptr, silence.get()) !=
      0)
    return {};
  return tetrahedra_of(qh.get());
}

}  // namespace trueup
