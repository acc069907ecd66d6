#include "drawing/sample.hpp"
#include "io/file.hpp"
#include "io/in_source.hpp"
#include "io/patch_csv.hpp"
#include "io/text.hpp"
#include "pipeline/input/cad_input.hpp"
#include "trueup/cluster.hpp"
#include "trueup/drawing.hpp"
#include "trueup/fit.hpp"

namespace trueup {
namespace {

std::vector<Patch> read_any(const std::filesystem::path& path, std::string_view blank_name) {
  if (is_cad_file(path)) return sample_cad(path);
  if (is_drawing(path)) return sample_drawing(path);
  return in_source(path.string(), [&] {
    std::string bytes = io::read_file(path);
    if (!io::looks_like_text(bytes)) throw InputError("is not text; export the points as CSV");
    return io::read_patch_csv(io::decode_names(std::move(bytes)), blank_name);
  });
}

}  // namespace

std::vector<Patch> read_patches(const std::filesystem::path& path) { return read_any(path, {}); }

std::vector<Patch> read_points(const std::filesystem::path& path) { return read_any(path, kNoFace); }

}  // namespace trueup
