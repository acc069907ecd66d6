#pragma once

#include <TopoDS_Shape.hxx>
#include <array>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace trueup::test {

/// Every face as splines, and closed faces halved.
TopoDS_Shape as_splines(const TopoDS_Shape& shape);
/// `unit` is OpenCASCADE's name for the file's.
void write_step(const TopoDS_Shape& shape, const std::filesystem::path& path, const char* unit = "MM");

// Each of the others writes a file and returns the true volume of what it holds. The plate is a 40 x 30 x 10 block with
// a through hole of radius 3, a cone, a boss of radius 6 on a fillet of radius 2, and a dimple of radius 4.

/// Every face is a spline, and closed faces are halved. `unit` is OpenCASCADE's name for the file's.
double write_spline_plate(const std::filesystem::path& step, const char* unit = "MM");
/// Loose faces on cubic splines that only approximate the surfaces.
double write_loose_plate(const std::filesystem::path& iges);
/// A block under a rational free-form top, all as splines.
double write_spline_block_with_free_form_top(const std::filesystem::path& step);
/// A 24-sided prism of radius 5 and height 20.
double write_faceted_shaft(const std::filesystem::path& step);
/// "Gestell" holds a red "Platte" with one blue face, and a green "Stift" twice, as "links" and "rechts".
double write_spline_assembly(const std::filesystem::path& step);
/// A line and a circle as splines, an ellipse, and a free-form curve.
void write_wireframe(const std::filesystem::path& iges);

/// What OpenCASCADE's document layer finds in a STEP file.
struct AssemblyFacts {
  std::string root;
  std::map<std::string, std::string> product_of;           ///< By component.
  std::map<std::string, std::array<double, 3>> centre_of;  ///< By component.
  std::map<std::string, int> faces_of_colour;              ///< By the colour's name, over all components.
};

AssemblyFacts read_assembly(const std::filesystem::path& step);

/// The type of each free curve in a STEP file, by OpenCASCADE's number, in rising order.
std::vector<int> read_curve_types(const std::filesystem::path& step);

}  // namespace trueup::test
