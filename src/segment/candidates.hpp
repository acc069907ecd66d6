#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <vector>

#include "run/budget.hpp"
#include "segment/evidence.hpp"

namespace trueup {

/// A region that some free facets could form. Candidates overlap.
struct Candidate {
  Region region;
  Evidence evidence = Evidence::none;
};

/// Fits curved surfaces to small seeds among the free facets, and grows those that fit.
class CandidateSearch {
 public:
  CandidateSearch(const Regions& regions, const Deadline& deadline);

  /// The seeds that are left once growing has taken many times the facets that there are, are not tried.
  std::vector<Candidate> run(double tolerance);
  bool was_cut_short() const { return cut_short_; }

 private:
  /// How a seed is gathered around its first facet.
  enum class Walk : std::uint8_t { compact, long_edges, flat_edges };

  /// How well a seed fitted. It is not fitted again while its facets stay the same and the tolerance is less.
  struct Memo {
    std::uint32_t facets = 0;
    float error = 0;
  };

  std::vector<Candidate> search(const std::vector<int>& component, double tolerance);
  std::vector<int> gather(int first, Walk walk, int vertices) const;
  void try_seed(int first, Walk walk, double tolerance, std::vector<Candidate>& found);
  void try_as_band_of_torus(Region band, double tolerance, std::vector<Candidate>& found);
  bool offer(const Primitive& surface, std::vector<int> seed, double tolerance, std::vector<Candidate>& found);

  const Regions& regions_;
  Deadline deadline_;
  std::atomic<bool> cut_short_ = false;
  std::vector<std::int64_t> grown_;         ///< By facet: those taken by candidates that it seeded in this run.
  std::vector<std::array<Memo, 3>> memos_;  ///< By facet and walk.
  std::vector<std::uint8_t> covered_;       ///< By facet: how a certain candidate of this run explains it.
};

}  // namespace trueup
