// One libFuzzer program for all the parsers; TRUEUP_FUZZ names the one to run. Any exception but InputError is a
// finding.
#include <cstdio>
#include <cstdlib>
#include <map>

#include "io/amf.hpp"
#include "io/cad_text.hpp"
#include "io/drawing/dxf_read.hpp"
#include "io/drawing/dxf_write.hpp"
#include "io/drawing/svg_read.hpp"
#include "io/e57.hpp"
#include "io/gltf.hpp"
#include "io/gzip.hpp"
#include "io/las.hpp"
#include "io/limits.hpp"
#include "io/obj.hpp"
#include "io/off.hpp"
#include "io/patch_csv.hpp"
#include "io/pcd.hpp"
#include "io/ply.hpp"
#include "io/point_table.hpp"
#include "io/ptx.hpp"
#include "io/read_shape.hpp"
#include "io/slicer_settings.hpp"
#include "io/stl.hpp"
#include "io/text.hpp"
#include "io/three_mf_model.hpp"
#include "solve/language/parse.hpp"
#include "trueup/error.hpp"

namespace trueup {
namespace {

using Bytes = const std::string&;

/// What the later stages rely on.
void check(const Mesh& mesh) {
  for (const auto& triangle : mesh.triangles)
    for (const int v : triangle)
      if (!io::is_sound(mesh.vertices.at(v))) std::abort();
}

void check(const Cloud& cloud) {
  if (!cloud.normals.empty() && cloud.normals.size() != cloud.points.size()) std::abort();
}

void fuzz_3mf_model(Bytes bytes) {
  for (const auto& [id, object] : io::three_mf::read_model(bytes, "model").objects) check(object.mesh);
}

void fuzz_patches(Bytes bytes) {
  for (const Patch& patch : io::read_patch_csv(io::decode_names(bytes), bytes.size() % 2 == 0 ? "" : "?"))
    if (patch.coordinates.size() % patch.dimension != 0) std::abort();
}

const std::map<std::string_view, void (*)(Bytes)> kTargets{
    {"stl",
     [](Bytes bytes) {
       check(io::looks_like_text(bytes) ? io::read_text_stl(io::decode_text(bytes)) : io::read_binary_stl(bytes));
     }},
    {"obj",
     [](Bytes bytes) { check(io::read_obj(io::decode_text(bytes), [&](const std::string&) { return bytes; }).mesh); }},
    {"off", [](Bytes bytes) { check(io::read_off(io::decode_text(bytes))); }},
    {"ply", [](Bytes bytes) { check(io::read_ply(bytes).mesh); }},
    {"pcd", [](Bytes bytes) { check(io::read_pcd(bytes)); }},
    {"points", [](Bytes bytes) { check(io::read_point_table(io::decode_text(bytes)).value_or(io::Shape{}).mesh); }},
    {"ptx", [](Bytes bytes) { check(io::read_ptx(io::decode_text(bytes))); }},
    {"las", [](Bytes bytes) { check(io::read_las(bytes).mesh); }},
    {"e57", [](Bytes bytes) { check(io::read_e57_content(bytes).mesh); }},
    {"gltf", [](Bytes bytes) { check(io::read_gltf(bytes, {}).mesh); }},
    {"amf", [](Bytes bytes) { check(io::read_amf(bytes).mesh); }},
    {"slicer", [](Bytes bytes) { io::read_slicer_settings(bytes, "settings"); }},
    {"3mf", fuzz_3mf_model},
    {"any",
     [](Bytes bytes) {
       check(io::parse_shape(io::is_gzip(bytes) ? io::unpack_gzip(bytes) : bytes, Unit::millimetre).mesh);
     }},
    {"patches", fuzz_patches},
    {"constraints", [](Bytes bytes) { solve::parse_statements(io::decode_names(bytes)); }},
    {"dxf", [](Bytes bytes) { write_dxf(drawing::read_dxf(io::decode_text(bytes), Unit::millimetre), {}, 1); }},
    {"svg", [](Bytes bytes) { write_dxf(drawing::read_svg(io::decode_text(bytes), Unit::millimetre), {}, 1); }},
    {"iges", [](Bytes bytes) { io::plain_cad_text(bytes, io::CadFormat::iges); }}};

auto chosen_target() {
  const char* name = std::getenv("TRUEUP_FUZZ");
  if (name != nullptr && kTargets.contains(name)) return kTargets.at(name);
  std::fputs("Set TRUEUP_FUZZ to a target of fuzz/targets.cpp.\n", stderr);
  std::_Exit(2);
}

}  // namespace
}  // namespace trueup

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  static const auto target = trueup::chosen_target();
  try {
    target({data, size});
  } catch (const trueup::InputError&) {
    return 0;
  }
  return 0;
}
