#pragma once

#include <map>
#include <string>

#include "solve/language/tokens.hpp"
#include "solve/objective.hpp"
#include "solve/relations.hpp"

namespace trueup::solve {

struct Size {
  Sum sum;
  bool is_angle = false;
  bool defining = true;  ///< Similar features share it.
};

/// What a name stands for.
struct Referent {
  int element = kNone;                ///< None for what cannot be constrained, such as a free-form face.
  std::string kind;                   ///< For messages: "plane", "spline".
  std::map<std::string, Size> sizes;  ///< Of a feature or a pattern.
  std::vector<std::string> members;   ///< A pattern's features,
  std::vector<int> centre;            ///< and the elements whose mean is its centre.
};

/// The names that statements may use.
class Scope {
 public:
  /// With `planar` all lies in z = 0: a plane stands for a line, a cylinder for a circle, and a quadric for an ellipse.
  explicit Scope(bool planar = false) : planar_(planar) {}

  bool is_planar() const { return planar_; }
  bool has(const std::string& name) const { return things_.contains(name); }
  void add(const std::string& name, Referent thing) { things_[name] = std::move(thing); }

  void add_all(const Scope& other) { things_.insert(other.things_.begin(), other.things_.end()); }

  /// These throw InputError as fail_at does.
  const Referent& operator[](const Token& name) const;
  int element(const Token& name) const;
  /// What a declaration's word stands for.
  ElementType type_of(const Token& word) const;

  std::string kind_of(ElementType type) const;

 private:
  bool planar_;
  std::map<std::string, Referent> things_;
};

}  // namespace trueup::solve
