#include "brep/read_cad.hpp"

#include <fmt/format.h>
#include <sys/mman.h>

#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Standard_Failure.hxx>
#include <XSControl_WorkSession.hxx>
#include <cstdio>
#include <sstream>

#include "brep/cad_curves.hpp"
#include "brep/cad_products.hpp"
#include "brep/fault_guard.hpp"
#include "brep/occt_session.hpp"
#include "trueup/error.hpp"

namespace trueup {
namespace {

/// The parser's own words, which name the line or the field.
std::string first_failure(const XSControl_Reader& reader) {
  if (!reader.Model().IsNull()) {
    const Interface_CheckIterator checks = reader.WS()->ModelCheckList(false);
    for (checks.Start(); checks.More(); checks.Next())
      if (checks.Value()->HasFailed()) return checks.Value()->CFail(1);
  }
  return "its syntax is broken";
}

/// The parser skips what it cannot read, which would lose faces without a word. Its complaints about the header's
/// parameters, which some exporters leave unset, lose nothing.
bool has_lost_something(const XSControl_Reader& reader) {
  const Handle(Interface_Check) check = reader.Model()->GlobalCheck(true);
  for (int i = 1; i <= check->NbFails(); ++i)
    if (!std::string_view(check->CFail(i)).starts_with("Parameter ")) return true;
  return false;
}

IFSelect_ReturnStatus parse(STEPControl_Reader& reader, const std::string& text) {
  std::istringstream stream(text);
  return reader.ReadStream("input", stream);
}

/// The IGES parser reads only from a file. This one is in memory, so a kill leaves nothing behind.
IFSelect_ReturnStatus parse(IGESControl_Reader& reader, const std::string& text) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(::fdopen(::memfd_create("iges", MFD_CLOEXEC), "w"),
                                                             std::fclose);
  if (!file || std::fwrite(text.data(), 1, text.size(), file.get()) != text.size() || std::fflush(file.get()) != 0)
    throw std::bad_alloc();
  return reader.ReadFile(fmt::format("/proc/self/fd/{}", ::fileno(file.get())).c_str());
}

template <class Reader>
CadModel read_with(CadModel (*products_of)(const Reader&, const std::string&), const std::string& text,
                   const std::string& name) try {
  const ReaderSession session;
  const int faults = faults_so_far();
  CadModel model = guarded([&] {
    Reader reader;
    if (parse(reader, text) != IFSelect_RetDone || has_lost_something(reader))
      throw InputError(fmt::format("cannot be read: {}; export it again", first_failure(reader)));
    if (reader.TransferRoots() == 0) return CadModel{};
    CadModel read = products_of(reader, name);
    read.curves = free_curves(reader.OneShape());
    return read;
  });
  if (faults_so_far() > faults) throw InputError("holds damaged geometry, on which OpenCASCADE fails; export it again");
  if (model.bodies.empty() && model.curves.empty())
    throw InputError("holds no faces and no curves that can be read; export the part as solids or surfaces");
  return model;
} catch (const Standard_Failure& failure) {
  throw InputError(fmt::format("holds geometry that cannot be read ({}); export it again", failure.GetMessageString()));
}

}  // namespace

CadModel read_step(const std::string& text, const std::string& name) {
  CadModel model = read_with(step_products, text, name);
  const bool is_ours =
      std::string_view(text).substr(0, text.find("ENDSEC;")).find(",'trueup','trueup',") != std::string_view::npos;
  for (CadBody& body : model.bodies) body.is_result = is_ours;
  return model;
}

CadModel read_iges(const std::string& text, const std::string& name) { return read_with(iges_product, text, name); }

}  // namespace trueup
