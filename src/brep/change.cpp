#include "brep/change.hpp"

namespace trueup::brep {
namespace {

template <class T>
std::vector<Id<T>> keys_of(const std::map<Id<T>, std::optional<T>>& copies) {
  std::vector<Id<T>> ids;
  ids.reserve(copies.size());
  for (const auto& entry : copies) ids.push_back(entry.first);
  return ids;
}

template <class T>
void restore(std::map<Id<T>, std::optional<T>>& copies, Table<T>& table) {
  for (auto& [id, copy] : copies) {
    table.set_erased(id, !copy);
    if (copy) table[id] = *copy;
  }
}

}  // namespace

Tally tally(const Check& check) {
  Tally counts{};
  for (const Fault& fault : check.faults())
    if (fault.is_real()) ++counts[static_cast<int>(std::min(fault.kind, FaultKind::crossing))];
  return counts;
}

const Edge* Change::before(EdgeId id) const {
  const auto& copies = std::get<Copies<Edge>>(copies_);
  const auto copy = copies.find(id);
  if (copy == copies.end()) return &solid_.edges[id];
  return copy->second ? &*copy->second : nullptr;
}

std::vector<EdgeId> Change::edges_at(CornerId corner) const {
  std::vector<EdgeId> edges = keys_of(std::get<Copies<Edge>>(copies_));
  if (corner.index < count_of(shapes_.corners)) std::ranges::copy(shapes_[corner].edges, std::back_inserter(edges));
  std::erase_if(edges, [&](EdgeId id) { return !solid_.edges.contains(id) || !solid_.edges[id].ends_at(corner); });
  sort_unique(edges);
  return edges;
}

Touched Change::touched() const {
  return {keys_of(std::get<Copies<Face>>(copies_)), keys_of(std::get<Copies<Edge>>(copies_)),
          keys_of(std::get<Copies<Corner>>(copies_)), has_new_surface_};
}

void Change::undo() {
  restore(std::get<Copies<Face>>(copies_), solid_.faces);
  restore(std::get<Copies<Edge>>(copies_), solid_.edges);
  restore(std::get<Copies<Corner>>(copies_), solid_.corners);
}

bool Editor::attempt(const Operation& operation, bool must_improve) {
  const auto before = tally(check_);
  Change change(solid_, check_.shapes());
  if (!operation(change)) {
    change.undo();
    return false;
  }
  check_.update(change.touched());
  if (must_improve ? tally(check_) < before : tally(check_) <= before) return true;
  change.undo();
  check_.update(change.touched());
  return false;
}

}  // namespace trueup::brep
