#include "pipeline/segment_once.hpp"

#include <fmt/core.h>

#include <fstream>

#include "exchange/serializer.hpp"
#include "scan/segment/segment_samples.hpp"
#include "trueup/output.hpp"

namespace trueup {

// A segmentation without walls and sources has no more.
auto fields_of(MeshPatch& p) { return std::tie(p.kind, p.primitive, p.reversed, p.fallback, p.splits, p.may_be_swept); }
auto fields_of(Segmentation& s) { return std::tie(s.patches, s.patch_of, s.facet_of, s.sag, s.cut_short); }

namespace scan {
auto fields_of(Region& r) { return std::tie(r.surface, r.members, r.drilled, r.chosen, r.is_settled); }
}  // namespace scan

namespace {

size_t hash_of(std::string_view bytes) { return std::hash<std::string_view>{}(bytes); }

template <class Item>
size_t hash_of(const std::vector<Item>& items) {
  return hash_of({reinterpret_cast<const char*>(items.data()), items.size() * sizeof(Item)});
}

/// A file of the cache. It starts with a hash of the rest, so that a damaged one is passed over.
class Entry {
 public:
  Entry(const Task& task, std::string_view key)
      : path_(task.options.cache / fmt::format("{:016x}", hash_of(key))), deadline_(task.clock.deadline()) {}

  template <class... Value>
  bool load(Value&... values) const {
    std::ifstream file(path_, std::ios::binary);
    std::string hash;
    std::getline(file, hash);
    std::string bytes(std::istreambuf_iterator<char>(file), {});
    if (hash != std::to_string(hash_of(bytes))) return false;
    Serializer serializer(std::move(bytes));
    (serializer.carry(values), ...);
    return true;
  }

  template <class... Value>
  void save(Value&... values) const {
    if (deadline_.has_passed()) return;
    Serializer serializer;
    (serializer.carry(values), ...);
    const std::string bytes = std::move(serializer).bytes();
    write_outputs(std::array{Output{path_, fmt::format("{}\n{}", hash_of(bytes), bytes)}});
  }

 private:
  std::filesystem::path path_;
  const Deadline& deadline_;
};

}  // namespace

Segmented segment_once(const SurfaceMesh& mesh, double rounding, const Task& task) {
  const ConvertOptions& options = task.options;
  const auto segment = [&] {
    return segment_mesh(mesh, rounding, options.tolerance, options.min_sides, task.clock.deadline());
  };
  if (options.cache.empty()) return segment();
  const Entry entry(task, fmt::format("mesh {} {} {} {} {}", hash_of(mesh.vertices), hash_of(mesh.triangles), rounding,
                                      options.tolerance.value_or(0), options.min_sides.value_or(0)));
  Segmented found;
  if (entry.load(found.errors, found.tolerances, found.segmentation)) return found;
  found = segment();
  entry.save(found.errors, found.tolerances, found.segmentation);
  return found;
}

scan::Regions segment_once(scan::Samples& samples, const scan::Noise& noise, const Task& task) {
  if (task.options.cache.empty()) return segment_samples(samples, noise, task.clock.deadline());
  const Entry entry(task, fmt::format("scan {} {} {} {}", hash_of(samples.points), hash_of(samples.links),
                                      noise.scatter, noise.given));
  if (scan::Regions kept(samples, noise);
      entry.load(samples.points, samples.shifts, kept.noise, kept.all, kept.labels, kept.main_axes))
    return kept;
  scan::Regions found = segment_samples(samples, noise, task.clock.deadline());
  entry.save(samples.points, samples.shifts, found.noise, found.all, found.labels, found.main_axes);
  return found;
}

}  // namespace trueup
