#pragma once

#include "designs/design.hpp"
#include "designs/survey.hpp"

namespace trueup::designs {

struct Specimen {
  unsigned seed = 0;
  Design design;
  TopoDS_Shape solid;
  Survey truth;
};

/// The design of a seed. Its family's sizes are drawn again until they give one sound solid of 10 to 100 faces, with
/// no sliver among them. Nothing that trueup does with it plays a part.
Specimen generate(unsigned seed);

}  // namespace trueup::designs
