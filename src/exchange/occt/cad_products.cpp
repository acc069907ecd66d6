#include "exchange/occt/cad_products.hpp"

#include <BRep_Builder.hxx>
#include <IGESData_IGESEntity.hxx>
#include <IGESData_IGESModel.hxx>
#include <IGESGraph_Color.hxx>
#include <Quantity_Color.hxx>
#include <STEPConstruct_ExternRefs.hxx>
#include <STEPConstruct_Styles.hxx>
#include <Standard_Version.hxx>
#include <StepBasic_Product.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepBasic_ProductDefinitionFormation.hxx>
#include <StepData_StepModel.hxx>
#include <StepRepr_NextAssemblyUsageOccurrence.hxx>
#include <StepShape_ManifoldSolidBrep.hxx>
#include <StepVisual_Colour.hxx>
#include <StepVisual_StyledItem.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Iterator.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <map>

#include "exchange/occt/cad_bodies.hpp"
#include "exchange/occt/occt_session.hpp"

#if OCC_VERSION_HEX >= 0x080000
#include <STEPConstruct_RenderingProperties.hxx>
#endif

namespace trueup {
namespace {

using Definition = Handle(StepBasic_ProductDefinition);
using Usage = Handle(StepRepr_NextAssemblyUsageOccurrence);

TopoDS_Shape shape_of(const XSControl_Reader& reader, const Handle(Standard_Transient) & entity) {
  return entity.IsNull() ? TopoDS_Shape()
                         : TransferBRep::ShapeResult(reader.WS()->TransferReader()->TransientProcess(), entity);
}

/// Hands each colour down to the solids and faces that have none of their own.
ShapeColours spread(std::vector<std::pair<TopoDS_Shape, Colour>> painted) {
  std::erase_if(painted, [](const auto& entry) { return entry.first.IsNull(); });
  std::ranges::stable_sort(painted, {}, [](const auto& entry) { return entry.first.ShapeType(); });
  ShapeColours colours;
  for (const auto& [shape, colour] : painted)
    for (const TopAbs_ShapeEnum type : {TopAbs_SOLID, TopAbs_FACE})
      for (TopExp_Explorer part(shape, type); part.More(); part.Next()) colours[part.Current().TShape().get()] = colour;
  return colours;
}

/// That of its surfaces, or else the one to render it in.
std::optional<Quantity_Color> colour_of(const STEPConstruct_Styles& styles,
                                        const Handle(StepVisual_StyledItem) & item) {
  std::array<Handle(StepVisual_Colour), 3> stated;  // of surfaces, borders and curves
  bool is_component = false;
  Quantity_Color colour;
#if OCC_VERSION_HEX >= 0x080000
  STEPConstruct_RenderingProperties rendering;
  styles.GetColors(item, stated[0], stated[1], stated[2], rendering, is_component);
  if (stated[0].IsNull() && rendering.IsDefined()) return rendering.SurfaceColor();
#else
  Handle(StepVisual_Colour) rendering;
  double transparency = 0;
  styles.GetColors(item, stated[0], stated[1], stated[2], rendering, transparency, is_component);
  if (stated[0].IsNull()) stated[0] = rendering;
#endif
  if (stated[0].IsNull() || !STEPConstruct_Styles::DecodeColor(stated[0], colour)) return std::nullopt;
  return colour;
}

ShapeColours step_colours(const STEPControl_Reader& reader) {
  STEPConstruct_Styles styles(reader.WS());
  std::vector<std::pair<TopoDS_Shape, Colour>> painted;
  styles.LoadStyles();
  for (int i = 1; i <= styles.NbStyles(); ++i) {
    const auto colour = colour_of(styles, styles.Style(i));
    if (!colour) continue;
    Colour rgb{};
    colour->Values(rgb[0], rgb[1], rgb[2], Quantity_TOC_sRGB);
    painted.emplace_back(shape_of(reader, styles.Style(i)->ItemAP242().Value()), rgb);
  }
  return spread(std::move(painted));
}

std::optional<Colour> iges_colour(const IGESData_IGESEntity& entity) {
  constexpr std::array<Colour, 8> kNumbered{
      {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 0}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}}};
  if (const auto defined = Handle(IGESGraph_Color)::DownCast(entity.Color()); !defined.IsNull()) {
    Colour percent{};
    defined->RGBIntensity(percent[0], percent[1], percent[2]);
    for (double& share : percent) share = std::clamp(share / 100, 0.0, 1.0);
    return percent;
  }
  const int number = entity.RankColor();
  return number >= 1 && number <= count_of(kNumbered) ? std::optional(kNumbered[number - 1]) : std::nullopt;
}

std::string text_of(const Handle(TCollection_HAsciiString) & text) { return text.IsNull() ? "" : text->ToCString(); }

using ShapeNames = std::map<const TopoDS_TShape*, std::string>;

void add_bodies(CadModel& model, Product& product, const TopoDS_Shape& shape, const ShapeColours& colours,
                const ShapeNames& names) {
  if (shape.IsNull()) return;
  TopExp_Explorer solid(shape, TopAbs_SOLID);
  for (CadBody& body : mesh_bodies(shape, colours)) {
    if (solid.More()) {
      if (const auto named = names.find(solid.Current().TShape().get()); named != names.end())
        body.name = named->second;
      solid.Next();
    }
    product.bodies.push_back(count_of(model.bodies));
    model.bodies.push_back(std::move(body));
  }
}

CadModel single_product(const TopoDS_Shape& shape, const std::string& name, const ShapeColours& colours,
                        const ShapeNames& names = {}) {
  CadModel model{.products = {{name}}};
  add_bodies(model, model.products[0], shape, colours, names);
  return model;
}

class ProductTree {
 public:
  explicit ProductTree(const STEPControl_Reader& reader) : reader_(reader), colours_(step_colours(reader)) {
    const auto entities = reader.StepModel();
    for (int i = 1; i <= entities->NbEntities(); ++i) {
      if (const auto usage = Usage::DownCast(entities->Value(i)); !shape_of(reader, usage).IsNull())
        usages_[usage->RelatingProductDefinition().get()].push_back(usage);
      if (const auto definition = Definition::DownCast(entities->Value(i)); !shape_of(reader, definition).IsNull())
        definitions_.push_back(definition);
      if (const auto brep = Handle(StepShape_ManifoldSolidBrep)::DownCast(entities->Value(i));
          !shape_of(reader, brep).IsNull())
        names_[shape_of(reader, brep).TShape().get()] = text_of(brep->Name());
    }
    STEPConstruct_ExternRefs references(reader.WS());
    references.LoadExternRefs();
    for (int i = 1; i <= references.NbExternRefs(); ++i)
      if (const char* name = references.FileName(i)) files_[references.ProdDef(i).get()] = name;
  }

  CadModel read(const std::string& file_name) && {
    if (definitions_.empty() || is_one_part_in_pieces())
      return single_product(reader_.OneShape(), file_name, colours_, names_);
    for (const Definition& definition : definitions_) add(definition);
    return std::move(model_);
  }

 private:
  /// Some exporters make a product of each loose face.
  bool is_one_part_in_pieces() const {
    if (definitions_.size() < 2 || !files_.empty() || TopExp_Explorer(reader_.OneShape(), TopAbs_SOLID).More())
      return false;
    return std::ranges::all_of(definitions_, [&](const Definition& definition) {
      TopExp_Explorer face(shape_of(reader_, definition), TopAbs_FACE);
      if (face.More()) face.Next();
      return !face.More() || usages_.contains(definition.get());
    });
  }

  /// The product's index; kUnfinished if it would contain itself.
  int add(const Definition& definition) {
    if (const auto [entry, is_new] = indices_.try_emplace(definition.get(), kUnfinished); !is_new) return entry->second;
    const auto identity = definition->Formation().IsNull() ? nullptr : definition->Formation()->OfProduct();
    Product product{identity.IsNull() ? "" : text_of(identity->Name())};
    if (product.name.empty() && !identity.IsNull()) product.name = text_of(identity->Id());
    std::vector<TopoDS_Shape> placed;
    for (const Usage& usage : usages_[definition.get()]) {
      const TopoDS_Shape part = shape_of(reader_, usage->RelatedProductDefinition());
      const int index = part.IsNull() ? kUnfinished : add(usage->RelatedProductDefinition());
      if (index == kUnfinished) continue;
      placed.push_back(shape_of(reader_, usage));
      const gp_Trsf pose = (placed.back().Location() / part.Location()).Transformation();
      product.components.push_back({index, text_of(usage->Name()),
                                    Frame::about(to_vec(pose.TranslationPart()), to_vec(gp::DZ().Transformed(pose)),
                                                 to_vec(gp::DX().Transformed(pose)))});
    }
    add_bodies(model_, product, without(shape_of(reader_, definition), placed), colours_, names_);
    // A part that has its shape may name its drawing or its native file.
    if (product.bodies.empty() && product.components.empty()) product.file = files_[definition.get()];
    model_.products.push_back(std::move(product));
    return indices_[definition.get()] = count_of(model_.products) - 1;
  }

  /// What an assembly holds besides its components.
  static TopoDS_Shape without(const TopoDS_Shape& whole, const std::vector<TopoDS_Shape>& components) {
    if (components.empty()) return whole;
    TopoDS_Compound rest;
    BRep_Builder().MakeCompound(rest);
    const auto is_component = [&](const TopoDS_Shape& shape) {
      return std::ranges::any_of(components, [&](const TopoDS_Shape& component) { return component.IsPartner(shape); });
    };
    for (TopoDS_Iterator child(whole); child.More() && !is_component(whole); child.Next())
      if (!is_component(child.Value())) BRep_Builder().Add(rest, child.Value());
    return rest;
  }

  static constexpr int kUnfinished = -1;

  const STEPControl_Reader& reader_;
  ShapeColours colours_;
  ShapeNames names_;
  std::map<const StepBasic_ProductDefinition*, std::string> files_;
  std::vector<Definition> definitions_;
  std::map<const StepBasic_ProductDefinition*, std::vector<Usage>> usages_;  ///< By assembly.
  std::map<const StepBasic_ProductDefinition*, int> indices_;
  CadModel model_;
};

}  // namespace

CadModel step_products(const STEPControl_Reader& reader, const std::string& file_name) {
  return ProductTree(reader).read(file_name);
}

CadModel iges_product(const IGESControl_Reader& reader, const std::string& file_name) {
  const auto entities = reader.IGESModel();
  std::vector<std::pair<TopoDS_Shape, Colour>> painted;
  for (int i = 1; i <= entities->NbEntities(); ++i)
    if (const auto colour = iges_colour(*entities->Entity(i)))
      painted.emplace_back(shape_of(reader, entities->Entity(i)), *colour);
  return single_product(reader.OneShape(), file_name, spread(std::move(painted)));
}

}  // namespace trueup
