#include "occt/load.hpp"

#include <dlfcn.h>

#include <filesystem>
#include <stdexcept>

#include "occt/functions.hpp"

namespace trueup {
namespace {

/// It lies beside the command, or on the command's run path.
const cli::OcctFunctions* open_module() {
  std::error_code ignored;
  const auto beside = std::filesystem::read_symlink("/proc/self/exe", ignored).replace_filename(TRUEUP_OCCT_MODULE);
  void* module = ::dlopen(std::filesystem::exists(beside, ignored) ? beside.c_str() : TRUEUP_OCCT_MODULE, RTLD_LAZY);
  const void* functions = module != nullptr ? ::dlsym(module, "trueup_occt_functions") : nullptr;
  if (functions == nullptr)
    throw std::runtime_error(std::string("cannot load OpenCASCADE (") + ::dlerror() + "); install trueup again");
  return static_cast<const cli::OcctFunctions*>(functions);
}

const cli::OcctFunctions& occt() {
  static const cli::OcctFunctions* const functions = open_module();
  return *functions;
}

}  // namespace

void cli::load_occt() { occt(); }

// The linker takes these in place of the library's own, and so leaves OpenCASCADE out of the command.

std::optional<brep::Pieces> apply_wedge(const std::string& step, std::span<const FaceId> ids, const brep::Wedge& wedge,
                                        double fuzz, double seconds) {
  return occt().apply_wedge(step, ids, wedge, fuzz, seconds);
}

std::optional<Audit> audit_step(const std::string& step, double size, const Inquiry& inquiry, double seconds) {
  return occt().audit_step(step, size, inquiry, seconds);
}

std::optional<Fused> cut_shells(const SurfaceMesh& mesh, std::span<const int> bodies, int kept, double fuzz,
                                double seconds) {
  return occt().cut_shells(mesh, bodies, kept, fuzz, seconds);
}

DrawnFaces draw_step(const std::string& step, double size) { return occt().draw_step(step, size); }

std::optional<Fused> fuse_shells(const SurfaceMesh& mesh, std::span<const int> bodies, double fuzz, double seconds) {
  return occt().fuse_shells(mesh, bodies, fuzz, seconds);
}

CadModel read_iges(const std::string& text, const std::string& name) { return occt().read_iges(text, name); }

CadModel read_step(const std::string& text, const std::string& name) { return occt().read_step(text, name); }

std::optional<history::Replay> replay(const history::Program& program, double size, double seconds) {
  return occt().replay(program, size, seconds);
}

}  // namespace trueup
