#pragma once

#include "scan/gaps/front.hpp"

namespace trueup::scan {

/// Joins the rims that face each other across a slit, so that one bridge closes it.
void join_facing_rims(Front& front, double spacing);

/// Spans a rim with triangles, whose new vertices will find their surfaces later.
void bridge(Front& front, const Rim& rim, double spacing);

}  // namespace trueup::scan
