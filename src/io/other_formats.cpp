#include "io/other_formats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

/// Files that people take for meshes: how each starts, in lower case, and what to tell them.
constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kOtherFiles{{
    {"\x1f\x8b", "is packed twice, or its gzip header is damaged; unpack it first"},
    {"<!doctype html", "is a web page, not a mesh; download the raw file"},
    {"<html", "is a web page, not a mesh; download the raw file"},
    {"version https://git-lfs", "is a Git LFS pointer, not a mesh; fetch the file with 'git lfs pull'"},
    {"iso-10303-21", "is a STEP file, which is read only from a regular file and not as a mesh"},
}};

struct Format {
  std::string_view name;
  std::string_view instead;
  std::array<std::string_view, 4> extensions;
  std::array<std::string_view, 4> starts = {};
};

constexpr std::string_view kMesh = "STL, OBJ or GLB";
constexpr std::string_view kSolid = "STEP";
constexpr std::string_view kCloud = "E57 or PLY";

constexpr std::array kFormats{
    Format{"an FBX", kMesh, {".fbx"}, {"kaydara fbx", "; fbx"}},
    Format{"a VRML", kMesh, {".wrl", ".vrml", ".wrz"}, {"#vrml"}},
    Format{"an X3D", kMesh, {".x3d", ".x3dv"}, {"#x3d", "<x3d"}},
    Format{"a COLLADA", kMesh, {".dae"}, {"<collada"}},
    Format{"a USD", kMesh, {".usd", ".usda", ".usdc", ".usdz"}, {"#usda", "pxr-usdc"}},
    Format{"a Blender", kMesh, {".blend"}, {"blender-v", "blender_v"}},
    Format{"a 3ds Max", kMesh, {".3ds", ".max"}},
    Format{"a SketchUp", kMesh, {".skp"}},
    Format{"an OpenSCAD", "STL or 3MF", {".scad"}},
    Format{"a G-code", "STL or 3MF from the slicer", {".gcode", ".bgcode"}},
    Format{"a DWG", "DXF, or a solid as STEP", {".dwg"}, {"ac100", "ac101", "ac102", "ac103"}},
    Format{"a SolidWorks (SLDPRT or SLDASM)", kSolid, {".sldprt", ".sldasm"}},
    Format{"a Fusion (F3D)", kSolid, {".f3d", ".f3z"}},
    Format{"an Inventor", kSolid, {".ipt", ".iam"}},
    Format{"a CATIA", kSolid, {".catpart", ".catproduct"}, {"v5_cfv2"}},
    Format{"a Creo, NX or Solid Edge", kSolid, {".prt", ".par", ".asm"}, {"#ugc:"}},
    Format{"a Parasolid", kSolid, {".x_t", ".x_b"}, {"**abcdefghijklmnopqrstuvwxyz"}},
    Format{"an ACIS", kSolid, {".sat", ".sab"}, {"acis binaryfile"}},
    Format{"a Rhino", kSolid, {".3dm"}, {"3d geometry file format"}},
    Format{"a JT", kSolid, {".jt"}},
    Format{"a FreeCAD", kSolid, {".fcstd"}},
    Format{"an OpenCASCADE BREP", kSolid, {".brep", ".brp"}, {"dbrep_drawableshape", "cascade topology"}},
    Format{"a ReCap", kCloud, {".rcp", ".rcs"}},
    Format{"a FARO", kCloud, {".fls", ".fws"}},
};

[[noreturn]] void refuse(const Format& format) {
  throw InputError(fmt::format("is {} file, which is not read; export it as {}", format.name, format.instead));
}

}  // namespace

void refuse_by_content(std::string_view start) {
  start.remove_prefix(std::min(start.size(), start.find_first_not_of(" \t\r\n")));
  if (start.empty()) throw InputError("is empty; export it again");
  const auto starts_with = [&](std::string_view words) {
    return !words.empty() && is_keyword(start.substr(0, words.size()), words);
  };
  for (const auto& [words, message] : kOtherFiles)
    if (starts_with(words)) throw InputError(std::string(message));
  for (const Format& format : kFormats)
    if (std::ranges::any_of(format.starts, starts_with)) refuse(format);
  if (starts_with("<?xml")) throw InputError("is XML, not a mesh in a known format; export it as STL or 3MF");
}

void refuse_by_extension(std::string_view extension) {
  for (const Format& format : kFormats)
    if (!extension.empty() &&
        std::ranges::any_of(format.extensions, [&](std::string_view own) { return is_keyword(extension, own); }))
      refuse(format);
}

}  // namespace trueup::io
