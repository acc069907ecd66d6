#include "modules/load.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <filesystem>
#include <stdexcept>

#include "exchange/occt/expect_audit.hpp"
#include "modules/functions.hpp"
#include "run/thread.hpp"

namespace trueup {
namespace {

/// The table of functions in a module, which lies beside the command or on the command's run path.
template <class Functions>
const Functions& open_module(const char* name, const char* library) {
  std::error_code ignored;
  const auto beside = std::filesystem::read_symlink("/proc/self/exe", ignored).replace_filename(name);
  void* module = ::dlopen(std::filesystem::exists(beside, ignored) ? beside.c_str() : name, RTLD_LAZY);
  const void* functions = module != nullptr ? ::dlsym(module, "trueup_functions") : nullptr;
  void* threads = functions != nullptr ? ::dlsym(module, "trueup_threads") : nullptr;
  if (threads == nullptr)
    throw std::runtime_error(fmt::format("cannot load {} ({}); install trueup again", library, ::dlerror()));
  *static_cast<cli::CommandThreads*>(threads) = {&parallel_for, &threads_in_use};
  return *static_cast<const Functions*>(functions);
}

const cli::AuditFunctions& audit_module() {
  static const cli::AuditFunctions functions = [] {
    const auto& opened = open_module<cli::AuditFunctions>("libtrueup_audit.so", "OpenCASCADE");
    opened.prepare_occt();
    return opened;
  }();
  return functions;
}

const cli::ExchangeFunctions& exchange_module() {
  // The loader searches fewer libraries for each symbol if they come in two lots.
  audit_module();
  static const auto functions = open_module<cli::ExchangeFunctions>("libtrueup_exchange.so", "OpenCASCADE");
  return functions;
}

const cli::ZipFunctions& zip_module() {
  static const auto functions = open_module<cli::ZipFunctions>("libtrueup_zip.so", "libzip");
  return functions;
}

}  // namespace

void cli::load_occt() { exchange_module(); }

// The linker takes these in place of the library's own, and so leaves OpenCASCADE and libzip out of the command.

std::unique_ptr<io::Archive> io::open_archive(std::string_view bytes) { return zip_module().open_archive(bytes); }

// The loader holds a lock meanwhile, for which the first use of any thread_local with a destructor would wait.
void expect_audit() {
  static const Thread loader([] {
    try {
      audit_module();
    } catch (const std::exception&) {
      return;  // The call that needs it tries again, and tells why it failed.
    }
  });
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
