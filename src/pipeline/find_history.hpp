#pragma once

#include "pipeline/body.hpp"

namespace trueup {

/// The solids of a conversion, kept until it is known which attempt at them is the result.
struct KeptSolids {
  struct Entry {
    std::shared_ptr<const Solid> solid;
    std::vector<int> ids;  ///< By face: in the report.
    Frame frame;           ///< The natural one.
    View view;
  };

  std::vector<Entry> entries;
  bool are_closed = false;  ///< And sound, though faces may touch.
  bool is_assembly = false;
};

/// Null unless the body has kept its solid.
std::shared_ptr<KeptSolids> keep_solid(const Body& body);

/// Of a conversion that has kept its solids. `title` is the part's name.
History find_history(const Conversion& conversion, std::string_view title, const Deadline& deadline);

}  // namespace trueup
