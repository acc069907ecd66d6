#include "brep/read_cad.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Standard_Failure.hxx>
#include <XSControl_WorkSession.hxx>
#include <filesystem>
#include <fstream>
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

/// The IGES parser reads only from a file.
IFSelect_ReturnStatus parse(IGESControl_Reader& reader, const std::string& text) {
  std::string path = (std::filesystem::temp_directory_path() / "trueup-XXXXXX").string();
  const int descriptor = mkstemp(path.data());
  const bool written =
      descriptor >= 0 && close(descriptor) == 0 && (std::ofstream(path, std::ios::binary) << text).flush().good();
  const IFSelect_ReturnStatus status = written ? reader.ReadFile(path.c_str()) : IFSelect_RetFail;
  if (descriptor >= 0) unlink(path.c_str());
  if (!written)
    throw OutputError(fmt::format("{}: a temporary file cannot be written; set TMPDIR to a folder with room", path));
  return status;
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

CadModel read_step(const std::string& text, const std::string& name) { return read_with(step_products, text, name); }

CadModel read_iges(const std::string& text, const std::string& name) { return read_with(iges_product, text, name); }

}  // namespace trueup
