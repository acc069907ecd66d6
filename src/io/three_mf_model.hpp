#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/assembler.hpp"

/// The XML parts of a 3MF package (3MF Core Specification, and the Production Extension's paths).
namespace trueup::io::three_mf {

/// A build item or a component.
struct Placement {
  std::string path;  ///< The model that holds the object.
  std::string id;
  Transform transform;
};

struct Object {
  Mesh mesh;  ///< In the model's unit.
  std::vector<Placement> components;
  std::string material;  ///< Equal where that is; empty for none.
  BodyStyle style;
  bool is_model = true;  ///< Else it is a support, or something that only a slicer knows.
};

struct Model {
  double millimetres_per_unit = 1;
  std::map<std::string, Object> objects;  ///< By id.
  std::vector<Placement> build;
};

/// The path of the root model, from the package's relationships; empty if they name none.
std::string find_root_model(std::string relationships);

/// Reads the model that stands at `path`. Throws InputError.
Model read_model(std::string xml, const std::string& path);

}  // namespace trueup::io::three_mf
