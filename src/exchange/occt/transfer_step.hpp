#pragma once

#include <TopoDS_Shape.hxx>
#include <string>
#include <vector>

namespace trueup {

/// The shape, and each of the file's faces as the reader left it.
struct Transferred {
  TopoDS_Shape shape;
  std::vector<TopoDS_Shape> faces;
};

/// Reads the text of a STEP file as a user's program would. The shape is null if that fails. For with_occt.
Transferred transfer_step(const std::string& step);

}  // namespace trueup
