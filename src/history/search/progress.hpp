#pragma once

#include <map>

#include "history/search/target.hpp"

namespace trueup::history {

/// A tool that may be taken off next, and what speaks for it.
struct Candidate {
  Tool tool;
  double gain = 0;  ///< In faces made.
  int splits = 0;   ///< The faces that it makes only part of.
  bool finishes = false;
};

/// A score within this share of the best is as good.
constexpr double kAsGood = 0.98;

/// How to choose among candidates.
struct Strategy {
  double greed = 1;      ///< The power of the gain. A low one prefers small clean features to large ones.
  double cut_bonus = 1;  ///< Designers cut last.
  /// One of a peeler's motions. Faces that it could make are left for last, unless a tool is clean.
  std::optional<int> focus;

  double score(double gain, double waste, bool cuts) const {
    return std::pow(gain, greed) * (cuts ? cut_bonus : 1) / (1 + waste);
  }
  double score(const Candidate& candidate) const {
    constexpr double kSplitPrice = 0.5;
    constexpr double kFinishBonus = 3;
    return score(candidate.gain, candidate.tool.waste + kSplitPrice * candidate.splits, candidate.tool.cuts) *
           (candidate.finishes ? kFinishBonus : 1);
  }
};

/// The tools taken off so far, the last step first. Whatever lies in one of them is decided, since it overwrites all
/// that earlier steps do there. A pair of witnesses is open while neither is.
class Progress {
 public:
  explicit Progress(const Target& target);

  const Target& target() const { return *target_; }
  const std::vector<Tool>& tools() const { return tools_; }
  bool is_decided(int witness) const { return decided_[witness] != 0; }
  bool is_open(int witness) const { return !is_decided(witness) && !is_decided(witness ^ 1); }
  int open_pairs(FaceId face) const { return open_[face.index]; }
  /// The largest first.
  std::vector<FaceId> open_faces() const;
  /// The inner witnesses that are not decided.
  int material_left() const { return material_left_; }

  /// Credits a candidate with so many open pairs of each face.
  void credit(Candidate& candidate, const std::map<FaceId, int>& pairs) const;
  /// The open pairs that a tool would close.
  std::map<FaceId, int> pairs_in(const Tool& tool) const;

  void take(Tool tool);

 private:
  int pairs_of(FaceId face) const { return ((*target_)[face].end_witness - (*target_)[face].first_witness) / 2; }
  void decide(int witness);

  const Target* target_;
  std::vector<Tool> tools_;
  std::vector<std::uint8_t> decided_;
  std::vector<int> open_;  ///< By face.
  int material_left_ = 0;
};

}  // namespace trueup::history
