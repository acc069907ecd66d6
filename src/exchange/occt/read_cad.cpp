#include "exchange/occt/read_cad.hpp"

#include <fmt/format.h>
#include <sys/mman.h>

#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Standard_Failure.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <cstdio>
#include <sstream>

#include "exchange/occt/cad_curves.hpp"
#include "exchange/occt/cad_products.hpp"
#include "exchange/occt/occt_session.hpp"
#include "trueup/error.hpp"

namespace trueup {

auto fields_of(SplineCurve<Vec2>& c) { return std::tie(c.knots, c.controls); }
auto fields_of(Sweep& s) { return std::tie(s.motion, s.profile); }
auto fields_of(SplineSurface& s) {
  return std::tie(s.knots[0], s.knots[1], s.controls, s.closed, s.degrees, s.weights, s.has_seam, s.sweep);
}
auto fields_of(Mesh& m) { return std::tie(m.vertices, m.triangles, m.rounding); }
auto fields_of(CadFace& f) { return std::tie(f.primitive, f.surface, f.samples, f.colour, f.area, f.gap); }
auto fields_of(CadBody& b) {
  return std::tie(b.faces, b.mesh, b.face_of, b.centres, b.vertices, b.sag, b.faceted, b.is_result, b.unmeshed_faces,
                  b.colour, b.name);
}
auto fields_of(CadCurve& c) { return std::tie(c.points, c.ellipse); }
auto fields_of(Product::Component& c) { return std::tie(c.product, c.name, c.placement); }
auto fields_of(Product& p) { return std::tie(p.name, p.bodies, p.components, p.file); }
auto fields_of(CadModel& m) { return std::tie(m.bodies, m.products, m.curves); }

namespace {

constexpr const char* kDamaged = "holds damaged geometry, on which OpenCASCADE fails; export it again";

struct Reading {
  CadModel model;
  std::string error;

  friend auto fields_of(Reading& reading) { return std::tie(reading.model, reading.error); }
};

bool is_empty(const CadModel& model) {
  return model.bodies.empty() && model.curves.empty() &&
         std::ranges::all_of(model.products, [](const Product& product) { return product.file.empty(); });
}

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
using ProductReader = CadModel (*)(const Reader&, const std::string&);

template <class Reader>
Reading read_here(ProductReader<Reader> products_of, const std::string& text, const std::string& name) try {
  Reader reader;
  if (parse(reader, text) != IFSelect_RetDone || has_lost_something(reader))
    return {.error = fmt::format("cannot be read: {}; export it again", first_failure(reader))};
  reader.TransferRoots();  // An assembly whose parts are all in other files counts as no root.
  Reading reading{products_of(reader, name)};
  reading.model.curves = free_curves(reader.OneShape());
  // OpenCASCADE 8 passes over what older ones crash on.
  if (is_empty(reading.model) && !reader.WS()->TransferReader()->TransientProcess()->CheckList(true).IsEmpty(true))
    return {.error = kDamaged};
  return reading;
} catch (const Standard_Failure& failure) {
  return {.error = fmt::format("holds geometry that cannot be read ({}); export it again", failure.GetMessageString())};
} catch (const InputError& error) {
  return {.error = error.what()};
} catch (const std::bad_alloc&) {
  return {.error = "needs more memory to read than there is"};
}

template <class Reader>
CadModel read_with(ProductReader<Reader> products_of, const std::string& text, const std::string& name) {
  auto reading = with_occt([&] { return read_here(products_of, text, name); });
  if (!reading) throw InputError(kDamaged);
  if (!reading->error.empty()) throw InputError(reading->error);
  if (is_empty(reading->model))
    throw InputError("holds no faces and no curves that can be read; export the part as solids or surfaces");
  return std::move(reading->model);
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
