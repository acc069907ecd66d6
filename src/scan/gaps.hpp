#pragma once

#include "scan/samples.hpp"
#include "scan/skin.hpp"

namespace trueup::scan {

struct Gaps {
  int bridged = 0;
  int open_edges = 0;  ///< Left over.
};

/// Spans the small gaps of a scan with triangles, whose new vertices will find their surfaces later, and turns its
/// shells to face out. Beside a wide opening only the smallest are spanned, as the others may be holes of the part.
Gaps bridge_gaps(Skin& skin, const Samples& samples);

}  // namespace trueup::scan
