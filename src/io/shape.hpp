#pragma once

#include <functional>

#include "geometry/body_style.hpp"
#include "trueup/cloud.hpp"

namespace trueup::io {

constexpr double kMillimetresPerMetre = 1000;

/// A run of a mesh's triangles that the file holds as one thing.
struct Volume {
  int end = 0;  ///< It starts where the one before it ends.
  BodyStyle style;
  int object = 0;     ///< Those that a slicer holds as one part have the same.
  bool cuts = false;  ///< It is taken out of the others of its object.
};

/// A mesh, or a cloud: its vertices without triangles.
struct Shape {
  Mesh mesh;
  std::vector<Vec3> normals;    ///< A cloud's, if it has any.
  std::vector<Volume> volumes;  ///< Of all triangles, or empty.
  std::vector<std::string> notes;
  bool states_unit = false;  ///< Then it is in millimetres.
  double labelled_unit = 0;  ///< In millimetres, if a table's header names one.
  bool is_oriented = false;  ///< The format makes a shell a void only if it faces inwards.
};

inline Shape shape_of(Cloud cloud) { return {{std::move(cloud.points)}, std::move(cloud.normals)}; }

/// The bytes of a file that the input names; nothing if it is missing, or outside the input's folder.
using Companions = std::function<std::optional<std::string>(const std::string& name)>;

}  // namespace trueup::io
