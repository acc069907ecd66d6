#pragma once

#include <span>
#include <string>
#include <string_view>

#include "scene/scene.hpp"
#include "trueup/convert.hpp"

namespace trueup::report {

/// The files of src/report/page and three.js as one page, with a mark where the data go. The build defines it.
extern const std::string_view kPageTemplate;

/// `drawn` is by body of the scene.
std::string write_view(const Conversion& conversion, const Scene& scene, std::span<const DrawnFaces> drawn);

std::string write_page(std::string_view view);

}  // namespace trueup::report
