#include "brep/read_cad.hpp"

#include <fmt/format.h>

#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Standard_Failure.hxx>
#include <XSControl_WorkSession.hxx>
#include <fstream>

#include "brep/cad_curves.hpp"
#include "brep/cad_products.hpp"
#include "brep/occt_session.hpp"
#include "trueup/error.hpp"

namespace trueup {
namespace {

constexpr size_t kIgesSectionColumn = 72;
constexpr size_t kPeek = 512;
constexpr const char* kNothing = "holds no faces and no curves; export the part as solids or surfaces";

std::string peek(const std::filesystem::path& path, bool at_end) {
  std::ifstream file(path, std::ios::binary);
  std::error_code ignored;
  const auto size = std::filesystem::file_size(path, ignored);
  if (at_end && size > kPeek) file.seekg(static_cast<std::streamoff>(size - kPeek));
  std::string text(kPeek, '\0');
  file.read(text.data(), kPeek);
  text.resize(file.gcount());
  return text;
}

bool is_step(std::string_view start) {
  const size_t mark = start.find("ISO-10303-21;");
  return mark != std::string_view::npos && start.find('\0') == std::string_view::npos;
}

/// Whether a line is the first of an IGES section.
bool opens_section(std::string_view line, char section) {
  if (line.size() < kIgesSectionColumn + 8 || line[kIgesSectionColumn] != section) return false;
  const std::string_view number = line.substr(kIgesSectionColumn + 1, 7);
  return number.find_first_not_of(" 0") == 6 && number.back() == '1';
}

void check_whole(const std::filesystem::path& path, bool step) {
  const std::string end = peek(path, true);
  bool whole = end.find("END-ISO-10303-21") != std::string::npos;
  for (size_t at = 0; !step && !whole && at < end.size(); ++at)
    whole = opens_section(std::string_view(end).substr(at), 'T');
  if (!whole)
    throw InputError(
        fmt::format("ends before its {}; export it again", step ? "END-ISO-10303-21 line" : "terminate section"));
}

/// The parser's own words, which name the line.
std::string first_failure(const Handle(XSControl_WorkSession) & session) {
  if (session->Model().IsNull()) return "its syntax is broken";
  const Interface_CheckIterator checks = session->ModelCheckList(false);
  for (checks.Start(); checks.More(); checks.Next())
    if (checks.Value()->HasFailed()) return checks.Value()->CFail(1);
  return "";
}

/// The reader skips what it cannot parse, which would lose faces without a word.
void load(XSControl_Reader& reader, const std::filesystem::path& path) {
  const bool parsed =
      reader.ReadFile(path.c_str()) == IFSelect_RetDone && !reader.Model()->GlobalCheck(true)->HasFailed();
  if (parsed && reader.TransferRoots() > 0) return;
  const std::string failure = first_failure(reader.WS());
  throw InputError(parsed && failure.empty() ? kNothing : fmt::format("cannot be read: {}; export it again", failure));
}

template <class Reader>
CadModel read_with(CadModel (*products_of)(const Reader&, const std::string&), const std::filesystem::path& path) {
  const ReaderSession session;
  Reader reader;
  load(reader, path);
  CadModel model = products_of(reader, path.stem().string());
  model.curves = free_curves(reader.OneShape());
  if (model.bodies.empty() && model.curves.empty()) throw InputError(kNothing);
  return model;
}

}  // namespace

bool is_cad_file(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;  // a look would use up a pipe
  const std::string start = peek(path, false);
  return is_step(start) || opens_section(start, 'S');
}

CadModel read_cad(const std::filesystem::path& path) try {
  const bool step = is_step(peek(path, false));
  check_whole(path, step);
  return step ? read_with(step_products, path) : read_with(iges_product, path);
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", path.string(), error.what()));
} catch (const Standard_Failure& failure) {
  throw InputError(fmt::format("{}: holds geometry that cannot be read ({}); export it again", path.string(),
                               failure.GetMessageString()));
}

}  // namespace trueup
