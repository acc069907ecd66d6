#pragma once

#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// Gives each sample beside a border to the neighbouring surface that suits it best, or to none.
void compete(Regions& regions);

/// Fits each surface again to its members, away from their border, and chooses its type anew. A narrow one's is weighed
/// with the faces beside it.
void refit(Regions& regions);

/// Makes a region of each connected piece, and gives up the pieces with fewer members.
void split_pieces(Regions& regions, size_t fewest);

/// Whether a sample has no other region's sample, and no unexplained one, beside it.
bool is_inner(const Regions& regions, int i);

/// The inner members; all, if those are few.
std::vector<int> core_of(const Regions& regions, int region);

}  // namespace trueup::scan
