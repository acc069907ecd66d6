#pragma once

#include "history/search/lattice.hpp"
#include "run/budget.hpp"

namespace trueup::history {

/// Finds the tools of one motion that could be the last step before those taken. It draws a sketch only where that may
/// beat the best so far, and keeps it until something near it is decided.
class Proposer {
 public:
  /// From the most wanted to the least.
  enum class Aim : std::uint8_t { whole_faces, parts_of_faces, filling };

  Proposer(const Progress& progress, const SweepCandidate& candidate) : lattice_(progress, candidate) {}

  const Lattice& lattice() const { return lattice_; }

  /// Those that score `least` or more. Unless that is 0, some that fall short of its best are left out.
  std::vector<Candidate> propose(const Progress& progress, const Strategy& strategy, Aim aim, double least,
                                 Budget& budget);

  void follow(const Progress& progress, const Tool& tool);
  /// Points that a candidate would have got wrong. It is not proposed again.
  void learn(const Progress& progress, const Tool& refused, std::span<const Vec3> points);

 private:
  /// The faces that a tool is to make, between two levels; or none for one that only fills.
  struct Wish {
    bool cuts = false;
    Slabs slabs = 0;
    std::vector<FaceId> faces;
    bool finishes = false;

    friend auto operator<=>(const Wish&, const Wish&) = default;
  };
  struct Drawn {
    std::vector<Candidate> candidates;
    Box reach;
  };
  /// Of the open witnesses on one side of a face.
  struct Need {
    FaceId face;
    Slabs slabs = 0;
    Slabs blocked = 0;
  };

  std::vector<Need> needs_of(const Progress& progress, bool cuts) const;
  void wish_for_whole_faces(const Progress& progress, bool cuts, std::vector<Wish>& wishes) const;
  void wish_for_parts(const Progress& progress, bool cuts, std::vector<Wish>& wishes) const;
  void wish_to_finish(const Progress& progress, std::vector<Wish>& wishes) const;
  void wish_to_fill(std::vector<Wish>& wishes) const;
  const std::vector<Wish>& wishes_for(const Progress& progress, Aim aim);
  std::vector<int> seeds_of(const Progress& progress, const Wish& wish) const;
  Drawn draw(const Progress& progress, const Wish& wish, Budget& budget) const;

  Lattice lattice_;
  std::array<std::optional<std::vector<Wish>>, 3> wishes_;  ///< By aim; those with the most faces first.
  std::map<Wish, Drawn> drawn_;
};

}  // namespace trueup::history
