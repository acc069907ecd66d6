#pragma once

#include <vector>

#include "brep/read_back.hpp"
#include "model/deviation.hpp"
#include "pipeline/fall_back.hpp"

namespace trueup {

/// The faces that stray from their triangles. `deviations` is by face.
std::vector<Fault> find_strays(const Part& part, const std::vector<FaceDeviation>& deviations);

/// The faces that came back from the file invalid, with wide gaps, or trimmed to the wrong area.
std::vector<Fault> find_misread(const Part& part, const std::vector<FaceDeviation>& deviations, const ReadBack& read);

/// Of the solids. OpenCASCADE's quick integration misses by half a percent on a spline that runs all the way
/// around, and its careful one takes minutes, so there it is the mesh's volume and the faces' swell.
double volume_of(const Part& part, const std::vector<FaceDeviation>& deviations, const ReadBack& read);

/// Whether the file is valid as a whole, and has a closed solid of the right volume for each closed body.
bool is_sound(const Part& part, const std::vector<FaceDeviation>& deviations, const ReadBack& read);

}  // namespace trueup
