#include "brep/read_cad.hpp"

#include <fmt/format.h>

#include <BRep_Builder.hxx>
#include <IGESCAFControl_Reader.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <Standard_Failure.hxx>
#include <TDF_LabelSequence.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS_Compound.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XCAFPrs.hxx>
#include <XSControl_WorkSession.hxx>
#include <fstream>
#include <map>

#include "brep/cad_bodies.hpp"
#include "brep/occt_session.hpp"
#include "trueup/error.hpp"

namespace trueup {
namespace {

constexpr size_t kIgesSectionColumn = 72;
constexpr size_t kPeek = 512;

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

template <class Reader>
void load(Reader& reader, const Handle(XSControl_WorkSession) & session, const std::filesystem::path& path,
          Handle(TDocStd_Document) & document) {
  if (reader.ReadFile(path.c_str()) == IFSelect_RetDone && reader.Transfer(document)) return;
  const std::string failure = first_failure(session);
  throw InputError(failure.empty() ? "holds no faces; export the part as solids or surfaces"
                                   : fmt::format("cannot be read: {}; export it again", failure));
}

std::string name_of(const TDF_Label& label) {
  Handle(TDataStd_Name) name;
  if (!label.FindAttribute(TDataStd_Name::GetID(), name)) return {};
  std::string text = TCollection_AsciiString(name->Get()).ToCString();
  return text.starts_with("=>") ? std::string() : text;  // the reader's own name for a link
}

bool has(const TopoDS_Shape& shape, TopAbs_ShapeEnum type) { return TopExp_Explorer(shape, type).More(); }

/// Turns a document's labels into products.
class ProductReader {
 public:
  CadModel run(const Handle(TDocStd_Document) & document, const std::string& file_name) && {
    TDF_LabelSequence roots;
    XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
    if (roots.Size() > 1 && are_loose(roots)) {
      add_leaf(file_name, roots, {});
    } else {
      for (const TDF_Label& root : roots) add_product(root, {});
    }
    for (Product& product : model_.products)
      if (product.name.empty()) product.name = file_name;
    return std::move(model_);
  }

 private:
  /// Faces that stand as parts of their own are the pieces of one.
  static bool are_loose(const TDF_LabelSequence& labels) {
    int faces = 0;
    for (const TDF_Label& label : labels) {
      const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(label);
      if (has(shape, TopAbs_SOLID)) return false;
      faces += TopExp_Explorer(shape, TopAbs_FACE, TopAbs_SHELL).More() ? 1 : 0;
    }
    return faces > 0;
  }

  /// STEP can place a part only by a rigid motion.
  static bool are_rigid(const TDF_LabelSequence& components) {
    return std::all_of(components.begin(), components.end(), [](const TDF_Label& component) {
      return std::abs(XCAFDoc_ShapeTool::GetLocation(component).Transformation().ScaleFactor() - 1) < 1e-9;
    });
  }

  static std::optional<Colour> colour_of(const Quantity_Color& colour) {
    Colour rgb{};
    colour.Values(rgb[0], rgb[1], rgb[2], Quantity_TOC_sRGB);
    return rgb;
  }

  int add_leaf(const std::string& name, const TDF_LabelSequence& labels, const std::optional<Colour>& inherited) {
    TopoDS_Compound all;
    BRep_Builder().MakeCompound(all);
    XCAFPrs_IndexedDataMapOfShapeStyle styles;
    for (const TDF_Label& label : labels) {
      BRep_Builder().Add(all, XCAFDoc_ShapeTool::GetShape(label));
      XCAFPrs::CollectStyleSettings(label, TopLoc_Location(), styles);
    }
    ShapeColours colours;
    for (const TopAbs_ShapeEnum level : {TopAbs_COMPOUND, TopAbs_SOLID, TopAbs_SHELL, TopAbs_FACE})
      for (int i = 1; i <= styles.Extent(); ++i) {
        if (styles.FindKey(i).ShapeType() != level || !styles(i).IsSetColorSurf()) continue;
        for (const TopAbs_ShapeEnum type : {TopAbs_SOLID, TopAbs_FACE})
          for (TopExp_Explorer part(styles.FindKey(i), type); part.More(); part.Next())
            colours.Bind(part.Current(), *colour_of(styles(i).GetColorSurf()));
      }
    Product product{name};
    for (CadBody& body : mesh_bodies(all, colours)) {
      if (!body.colour) body.colour = inherited;
      product.bodies.push_back(count_of(model_.bodies));
      model_.bodies.push_back(std::move(body));
    }
    model_.products.push_back(std::move(product));
    return count_of(model_.products) - 1;
  }

  int add_product(const TDF_Label& label, std::optional<Colour> inherited) {
    if (const auto known = known_.find(label.Tag()); known != known_.end()) return known->second;
    TDF_LabelSequence components;
    XCAFDoc_ShapeTool::GetComponents(label, components);
    if (components.IsEmpty() || are_loose(components) || !are_rigid(components)) {
      TDF_LabelSequence itself;
      itself.Append(label);
      return known_[label.Tag()] = add_leaf(name_of(label), itself, inherited);
    }
    inherited = stated_colour(label, inherited);
    Product assembly{name_of(label)};
    for (const TDF_Label& component : components) {
      TDF_Label part;
      if (!XCAFDoc_ShapeTool::GetReferredShape(component, part)) continue;
      const gp_Trsf pose = XCAFDoc_ShapeTool::GetLocation(component).Transformation();
      const Frame placement = Frame::about(to_vec(pose.TranslationPart()), to_vec(gp::DZ().Transformed(pose)),
                                           to_vec(gp::DX().Transformed(pose)));
      assembly.components.push_back(
          {add_product(part, stated_colour(component, inherited)), name_of(component), placement});
    }
    model_.products.push_back(std::move(assembly));
    return known_[label.Tag()] = count_of(model_.products) - 1;
  }

  static std::optional<Colour> stated_colour(const TDF_Label& label, const std::optional<Colour>& otherwise) {
    const auto tool = XCAFDoc_DocumentTool::ColorTool(label);
    Quantity_Color colour;
    return tool->GetColor(label, XCAFDoc_ColorSurf, colour) || tool->GetColor(label, XCAFDoc_ColorGen, colour)
               ? colour_of(colour)
               : otherwise;
  }

  CadModel model_;
  std::map<int, int> known_;  ///< Products by their label's tag.
};

CadModel read_model(const std::filesystem::path& path) {
  const bool step = is_step(peek(path, false));
  check_whole(path, step);
  const ReaderSession session;
  Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
  XCAFDoc_DocumentTool::Set(document->Main(), false);
  if (step) {
    STEPCAFControl_Reader reader;
    reader.SetGDTMode(false);
    load(reader, reader.Reader().WS(), path, document);
  } else {
    IGESCAFControl_Reader reader;
    load(reader, reader.WS(), path, document);
  }
  CadModel model = ProductReader().run(document, path.stem().string());
  if (model.bodies.empty())
    throw InputError("holds no faces, only curves or points; export the part as solids or surfaces");
  return model;
}

}  // namespace

bool is_cad_file(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;  // a look would use up a pipe
  const std::string start = peek(path, false);
  return is_step(start) || opens_section(start, 'S');
}

CadModel read_cad(const std::filesystem::path& path) try { return read_model(path); } catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", path.string(), error.what()));
} catch (const Standard_Failure& failure) {
  throw InputError(fmt::format("{}: holds geometry that cannot be read ({}); export it again", path.string(),
                               failure.GetMessageString()));
}

}  // namespace trueup
