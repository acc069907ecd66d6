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

/// Items whose ids stay the same when others are erased, so that what is kept beside them stays right.
template <class T>
class Table {
 public:
  /// Passes over the erased items.
  template <class Owner>
  struct Iterator {
    Owner* table = nullptr;
    int index = 0;

    auto& operator*() const { return table->items_[index]; }
    Iterator& operator++() {
      index = table->next_from(index + 1);
      return *this;
    }
    friend bool operator==(const Iterator&, const Iterator&) = default;
  };

  T& operator[](Id<T> id) { return items_[id.index]; }
  const T& operator[](Id<T> id) const { return items_[id.index]; }
  /// Above every id, the erased ones too.
  int size() const { return static_cast<int>(items_.size()); }
  bool contains(Id<T> id) const { return id && id.index < size() && !erased_[id.index]; }
  /// Of an item in this table, not a copy of one.
  Id<T> id_of(const T& item) const { return {static_cast<int>(&item - items_.data())}; }

  Id<T> add(T item) {
    items_.push_back(std::move(item));
    erased_.push_back(false);
    return {size() - 1};
  }
  void set_erased(Id<T> id, bool erased) { erased_[id.index] = erased; }

  std::vector<Id<T>> ids() const {
    std::vector<Id<T>> all;
    all.reserve(items_.size());
    for (const T& item : *this) all.push_back(id_of(item));
    return all;
  }

  Iterator<Table> begin() { return {this, next_from(0)}; }
  Iterator<Table> end() { return {this, size()}; }
  Iterator<const Table> begin() const { return {this, next_from(0)}; }
  Iterator<const Table> end() const { return {this, size()}; }

 private:
  int next_from(int index) const {
    while (index < size() && erased_[index]) ++index;
    return index;
  }

  std::vector<T> items_;
  std::vector<bool> erased_;
};

}  // namespace trueup
