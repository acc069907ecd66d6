#include <fmt/core.h>

#include "io/file.hpp"
#include "io/patch_csv.hpp"
#include "io/text.hpp"
#include "pipeline/cad_input.hpp"
#include "pipeline/sample_drawing.hpp"
#include "trueup/cluster.hpp"
#include "trueup/drawing.hpp"
#include "trueup/error.hpp"

namespace trueup {
namespace {

std::vector<Patch> read_any(std::string bytes) {
  if (!io::looks_like_text(bytes)) throw InputError("is not text; export the points as CSV");
  return io::read_patch_csv(io::decode_text(std::move(bytes)));
}

}  // namespace

std::vector<Patch> read_patches(const std::filesystem::path& path) {
  if (is_cad_file(path)) return sample_cad(path);
  if (is_drawing(path)) return sample_drawing(path);
  try {
    return read_any(io::read_file(path));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

}  // namespace trueup
