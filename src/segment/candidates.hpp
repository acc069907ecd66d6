#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <map>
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

  /// What comes of the seeds about one facet. It changes nothing until it is accepted.
  struct Trial {
    int first = kNone;
    double tolerance = 0;
    std::array<Memo, 3> memos;
    std::vector<Candidate> found;
    std::int64_t grown = 0;  ///< Facets, over all that it tried.
  };

  /// What came of one smooth region of free facets.
  struct Findings {
    double tolerance = 0;
    std::vector<int> component;
    std::vector<Candidate> candidates;
  };

  std::vector<Candidate> search(const std::vector<int>& component, double tolerance);
  Trial try_facet(int first, double tolerance, bool is_among_few) const;
  /// Whether that covers more than before.
  bool accept(Trial trial, std::vector<Candidate>& found);
  /// As it would be if the trial were accepted.
  std::uint8_t cover_at(int facet, const Trial& trial) const;
  std::vector<int> gather(int first, Walk walk, int vertices) const;
  void try_seed(Walk walk, Trial& trial) const;
  void try_as_band_of_torus(Region band, Trial& trial) const;
  bool offer(const Primitive& surface, std::vector<int> seed, Trial& trial) const;

  const Regions& regions_;
  Deadline deadline_;
  std::atomic<bool> cut_short_ = false;
  std::vector<std::array<Memo, 3>> memos_;  ///< By facet and walk.
  std::vector<std::uint8_t> covered_;       ///< By facet: how a certain candidate of this run explains it.
  /// By their first facets. A round of claims leaves most regions as they were, and those are not searched again.
  std::map<int, Findings> last_run_;
};

}  // namespace trueup
