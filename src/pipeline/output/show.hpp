#pragma once

#include "pipeline/body.hpp"
#include "scene/scene.hpp"

namespace trueup {

/// A solid and its input, which is moved into the solid's view. Points that are no numbers are left out.
SceneBody scene_body(const Body& made, DeviationMap input);

std::shared_ptr<Scene> scene_of(std::string title, std::vector<SceneBody> bodies);

}  // namespace trueup
