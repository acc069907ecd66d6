#pragma once

#include <compare>
#include <vector>

namespace trueup {

/// An index into a Table of T, which cannot be mistaken for one into another.
template <class T>
struct Id {
  int index = -1;

  explicit operator bool() const { return index >= 0; }
  friend auto operator<=>(const Id&, const Id&) = default;
};

template <class T>
class Table {
 public:
  T& operator[](Id<T> id) { return items_[id.index]; }
  const T& operator[](Id<T> id) const { return items_[id.index]; }
  int size() const { return static_cast<int>(items_.size()); }

  Id<T> add(T item) {
    items_.push_back(std::move(item));
    return {size() - 1};
  }

  std::vector<Id<T>> ids() const {
    std::vector<Id<T>> all(items_.size());
    for (int i = 0; i < size(); ++i) all[i].index = i;
    return all;
  }

  auto begin() { return items_.begin(); }
  auto end() { return items_.end(); }
  auto begin() const { return items_.begin(); }
  auto end() const { return items_.end(); }

 private:
  std::vector<T> items_;
};

}  // namespace trueup
