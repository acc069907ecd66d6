#pragma once

#include <set>

#include "io/drawing/dxf_records.hpp"

namespace trueup::drawing {

/// A DXF of release 2007 in millimetres, with these layers and entities, and the tables and objects that CAD
/// programs demand. The entities get their handles here.
std::vector<Record> blank_dxf(const std::set<std::string>& layers, std::vector<Record> entities);

}  // namespace trueup::drawing
