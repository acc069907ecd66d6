#pragma once

#include <functional>
#include <map>
#include <tuple>

#include "brep/check.hpp"

namespace trueup::brep {

/// Changes a solid, and keeps a copy of all that it touches.
class Change {
 public:
  Change(Solid& solid, const Shapes& shapes) : solid_(solid), shapes_(shapes) {}

  const Solid& solid() const { return solid_; }

  /// The reference lasts until the next `add`.
  template <class T>
  T& edit(Id<T> id) {
    if (auto& copies = std::get<Copies<T>>(copies_); !copies.contains(id)) copies[id] = table<T>()[id];
    return table<T>()[id];
  }
  template <class T>
  Id<T> add(T item) {
    const Id<T> id = table<T>().add(std::move(item));
    std::get<Copies<T>>(copies_)[id] = std::nullopt;
    return id;
  }
  template <class T>
  void erase(Id<T> id) {
    edit(id);
    table<T>().set_erased(id, true);
  }
  /// The only way to change a surface, since the check must know.
  void set_surface(FaceId id, const Primitive& surface) {
    edit(id).primitive = surface;
    has_new_surface_ = true;
  }
  /// An edge as it was before; null if it is new.
  const Edge* before(EdgeId id) const;

  std::vector<EdgeId> edges_at(CornerId corner) const;
  Touched touched() const;
  void undo();

 private:
  template <class T>
  using Copies = std::map<Id<T>, std::optional<T>>;

  template <class T>
  Table<T>& table() {
    return std::get<Table<T>&>(std::tie(solid_.faces, solid_.edges, solid_.corners));
  }

  Solid& solid_;
  const Shapes& shapes_;
  std::tuple<Copies<Face>, Copies<Edge>, Copies<Corner>> copies_;
  bool has_new_surface_ = false;
};

/// The faults by kind, the worst first, so that many slight ones never outweigh a grave one. Contacts count as one
/// kind.
using Tally = std::array<int, static_cast<int>(FaultKind::crossing) + 1>;
Tally tally(const Check& check);

/// Returns false where it does not apply. What it has changed by then is undone.
using Operation = std::function<bool(Change&)>;

/// A solid and its check, which together let only sound changes through.
class Editor {
 public:
  Editor(Solid& solid, double widest_gap) : solid_(solid), check_(solid, widest_gap) {}

  const Solid& solid() const { return solid_; }
  const Check& check() const { return check_; }

  /// Keeps the operation's result if the check finds it no more faulty than it was. Else returns false, and the solid
  /// is as before.
  bool attempt(const Operation& operation) { return attempt(operation, false); }
  /// The same, if it is less faulty.
  bool improve(const Operation& operation) { return attempt(operation, true); }

 private:
  bool attempt(const Operation& operation, bool must_improve);

  Solid& solid_;
  Check check_;
};

}  // namespace trueup::brep
