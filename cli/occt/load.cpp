#include "occt/load.hpp"

#include <dlfcn.h>

#include <filesystem>
#include <future>
#include <stdexcept>

#include "exchange/occt/expect_audit.hpp"
#include "occt/functions.hpp"

namespace trueup {
namespace {

/// The table of functions in a module, which lies beside the command or on the command's run path.
const void* open_module(const char* name) {
  std::error_code ignored;
  const auto beside = std::filesystem::read_symlink("/proc/self/exe", ignored).replace_filename(name);
  void* module = ::dlopen(std::filesystem::exists(beside, ignored) ? beside.c_str() : name, RTLD_LAZY);
  const void* functions = module != nullptr ? ::dlsym(module, "trueup_functions") : nullptr;
  if (functions == nullptr)
    throw std::runtime_error(std::string("cannot load OpenCASCADE (") + ::dlerror() + "); install trueup again");
  return functions;
}

const cli::AuditFunctions& audit_module() {
  static const void* const functions = open_module("libtrueup_audit.so");
  return *static_cast<const cli::AuditFunctions*>(functions);
}

const cli::ExchangeFunctions& exchange_module() {
  // The loader searches fewer libraries for each symbol if they come in two lots.
  audit_module();
  static const void* const functions = open_module("libtrueup_exchange.so");
  return *static_cast<const cli::ExchangeFunctions*>(functions);
}

}  // namespace

void cli::load_occt() { exchange_module(); }

// The linker takes these in place of the library's own, and so leaves OpenCASCADE out of the command.

void expect_audit() {
  // If it fails here, the call that needs it tries again and tells why.
  static const std::future<void> loading =
      std::async(std::launch::async | std::launch::deferred, [] { audit_module(); });
}

std::optional<brep::Pieces> apply_wedge(const std::string& step, std::span<const FaceId> ids, const brep::Wedge& wedge,
                                        double fuzz, double seconds) {
  return exchange_module().apply_wedge(step, ids, wedge, fuzz, seconds);
}

std::optional<Audit> audit_step(const std::string& step, double size, const Inquiry& inquiry, double seconds) {
  return audit_module().audit_step(step, size, inquiry, seconds);
}

std::optional<Fused> cut_shells(const SurfaceMesh& mesh, std::span<const int> bodies, int kept, double fuzz,
                                double seconds) {
  return exchange_module().cut_shells(mesh, bodies, kept, fuzz, seconds);
}

DrawnFaces draw_step(const std::string& step, double size) { return exchange_module().draw_step(step, size); }

std::optional<Fused> fuse_shells(const SurfaceMesh& mesh, std::span<const int> bodies, double fuzz, double seconds) {
  return exchange_module().fuse_shells(mesh, bodies, fuzz, seconds);
}

CadModel read_iges(const std::string& text, const std::string& name) { return exchange_module().read_iges(text, name); }

CadModel read_step(const std::string& text, const std::string& name) { return exchange_module().read_step(text, name); }

std::optional<history::Replay> replay(const history::Program& program, double size, double seconds) {
  return exchange_module().replay(program, size, seconds);
}

}  // namespace trueup
