#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "geometry/body_style.hpp"
#include "geometry/curve.hpp"
#include "geometry/spline_surface.hpp"
#include "trueup/mesh.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

/// The share of the size that exporters allow a spline to miss its primitive, line or circle by.
constexpr double kApproximated = 4e-5;

/// A trimmed face of a STEP or IGES file.
struct CadFace {
  std::optional<Primitive> primitive;            ///< Where the file has it as one.
  std::shared_ptr<const SplineSurface> surface;  ///< Where it has not.
  std::vector<Axis> samples;                     ///< Points inside its loops, with their normals.
  std::optional<Colour> colour;
  double area = 0;
  double gap = 0;  ///< How far its edges lie from its surface.
};

/// A solid, or the loose faces of one product joined, with a fine mesh of it.
struct CadBody {
  std::vector<CadFace> faces;
  Mesh mesh;
  std::vector<int> face_of;    ///< By triangle.
  std::vector<Vec2> centres;   ///< By triangle, in the parameters of its face's spline.
  std::vector<Vec3> vertices;  ///< Where edges end.
  double sag = 0;              ///< Of the mesh.
  bool faceted = false;        ///< All of its faces are polygons.
  bool is_result = false;      ///< trueup wrote it, so its primitives are as they were meant.
  int unmeshed_faces = 0;
  std::optional<Colour> colour;
  std::string name;
};

/// A curve that bounds no face.
struct CadCurve {
  std::vector<Vec3> points;        ///< At even steps of its parameter.
  std::optional<Ellipse> ellipse;  ///< Where the file has it as one.
};

struct Product {
  struct Component {
    int product = 0;
    std::string name;
    Frame placement;
  };

  std::string name;
  std::vector<int> bodies;
  std::vector<Component> components;
  std::string file;  ///< That holds its shape, if another one does.
};

/// In millimetres. Each product stands after those that it is made of.
struct CadModel {
  std::vector<CadBody> bodies;
  std::vector<Product> products;
  std::vector<CadCurve> curves;  ///< Of the whole, as placed.
  std::vector<std::string> notes;
};

}  // namespace trueup
