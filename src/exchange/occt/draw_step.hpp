#pragma once

#include "scene/scene.hpp"

namespace trueup {

/// Tessellates the text of a STEP file for the eye. A face that OpenCASCADE cannot mesh is left out.
DrawnFaces draw_step(const std::string& step, double size);

}  // namespace trueup
