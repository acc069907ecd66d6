#pragma once

#include <span>
#include <string>
#include <vector>

#include "solve/language/compile.hpp"
#include "trueup/convert.hpp"

namespace trueup {

/// What the user says that some faces are.
struct Hint {
  solve::Token shape;
  std::vector<Vec3> places;              ///< On the input, one for each face.
  std::vector<solve::Token> unanchored;  ///< The names of those that have none yet.
  bool is_taken = false;

  /// Such as "one cylinder".
  std::string meaning() const { return shape.text == "flat" ? "one plane" : "one " + shape.text; }
};

/// The user's statements, dealt out to the bodies whose faces they name.
class UserConstraints {
 public:
  /// Throws InputError if the grammar is wrong.
  explicit UserConstraints(const Constraints& constraints);

  const std::string& source() const { return source_; }
  bool empty() const { return statements_.empty() && hints_.empty(); }
  /// An intent file of format 1, which has its heading and no anchors.
  bool is_first_intent() const { return is_first_intent_; }

  std::span<Hint> hints() { return hints_; }
  bool has_unanchored_hints() const;
  /// Gives the hints the places of the faces that a conversion without them has. Throws InputError if it lacks a name.
  void anchor_hints(std::span<const FaceReport> faces);
  /// The hints and their anchors, for an intent file.
  std::string write_hints() const;

  /// The statements that are linked to a name in the scope by the names that they share, and were not yet taken.
  std::vector<solve::Statement> take(const solve::Scope& scope);
  /// The verdicts on those last taken, without the declarations.
  void record(std::span<const solve::Verdict> verdicts);

  /// Throws InputError if a statement names what no body has.
  std::vector<ConstraintReport> report() const;

 private:
  void take_hints();

  std::string source_;
  std::vector<Hint> hints_;
  std::vector<solve::Statement> statements_;
  std::vector<int> group_of_;  ///< By statement.
  std::vector<bool> taken_;    ///< By statement.
  std::vector<int> pending_;   ///< The places in `verdicts_` of those last taken.
  std::vector<solve::Verdict> verdicts_;
  solve::Scope seen_;
  bool is_first_intent_ = false;
};

}  // namespace trueup
