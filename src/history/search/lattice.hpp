#pragma once

#include <bit>
#include <memory>

#include "history/search/drafting.hpp"
#include "history/search/progress.hpp"

namespace trueup::history {

/// A bit for each slab between two levels.
using Slabs = std::uint64_t;

constexpr Slabs slabs_between(int low, int high) { return (Slabs{1} << high) - (Slabs{1} << low); }
constexpr int low_level(Slabs slabs) { return std::countr_zero(slabs); }
constexpr int high_level(Slabs slabs) { return static_cast<int>(std::bit_width(slabs)); }
constexpr Slabs hull_of(Slabs slabs) { return slabs == 0 ? 0 : slabs_between(low_level(slabs), high_level(slabs)); }

/// Space as one motion cuts it up, into the cells of its guides and the slabs between its levels, and where in those
/// material and air are not yet decided. A copy shares the geometry.
class Lattice {
 public:
  struct Place {
    int cell = 0;
    int slab = 0;

    Slabs bit() const { return Slabs{1} << slab; }
  };
  struct Entry {
    int witness = 0;
    Place place;
  };
  /// What is not decided in a cell.
  struct Content {
    Slabs material = 0;
    Slabs air = 0;

    /// What a tool must keep out of.
    Slabs against(bool cuts) const { return cuts ? material : air; }
    friend bool operator==(const Content&, const Content&) = default;
  };

  Lattice(const Progress& progress, const SweepCandidate& candidate);

  const Motion& motion() const { return fixed_->motion; }
  const Drafting& drafting() const { return fixed_->drafting; }
  const Arrangement& arrangement() const { return fixed_->arrangement; }
  /// The witnesses of one face that lie in it.
  std::span<const Entry> entries_of(const Target& target, FaceId face) const;
  /// Whether every inner witness that is not decided lies in it.
  bool holds_all_material(const Progress& progress) const;
  Slabs all_slabs() const { return slabs_between(0, count_of(drafting().levels) - 1); }
  /// By cell.
  const std::vector<Content>& contents() const { return contents_; }

  /// After a tool was taken. False if that changes nothing here.
  bool follow(const Progress& progress, const Tool& tool);
  /// Points of one kind that are not decided, which it may have passed over.
  void learn(const Progress& progress, std::span<const Vec3> points, bool is_air);

 private:
  struct Fixed {
    Motion motion;
    Drafting drafting;
    Arrangement arrangement;
    std::vector<Entry> entries;
    Box box;
  };
  struct Probe {
    Vec3 point;
    Place place;
    bool is_air = false;
  };

  static std::shared_ptr<const Fixed> fix(const Progress& progress, const SweepCandidate& candidate);
  static std::optional<Place> place_of(const Fixed& fixed, const Vec3& point);
  double middle_of(int slab) const;
  void sample(const Target& target, int cell, std::vector<Probe>& probes);
  void decide(const Tool& tool, double tolerance);
  void gather(const Progress& progress);

  std::shared_ptr<const Fixed> fixed_;
  std::vector<Content> samples_;  ///< By cell: at its point, in the middle of each slab.
  std::vector<Probe> probes_;
  std::vector<Content> contents_;
};

}  // namespace trueup::history
