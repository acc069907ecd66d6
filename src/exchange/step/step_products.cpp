#include "exchange/step/step_products.hpp"

#include <fmt/format.h>

namespace trueup {
namespace {

constexpr double kLeastUncertainty = 1e-9;

/// Each kind of geometry has a representation of its own, which may hold no other.
constexpr std::array kRepresentations{"ADVANCED_BREP_SHAPE_REPRESENTATION", "MANIFOLD_SURFACE_SHAPE_REPRESENTATION",
                                      "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION"};

}  // namespace

StepProducts::StepProducts(StepFile& file)
    : file_(file),
      units_{file.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))"),
             file.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))"),
             file.add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")},
      application_(file.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")) {
  file.add(fmt::format("APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#{})",
                       application_));
}

int StepProducts::add_context(double uncertainty) {
  const int accuracy =
      file_.add(fmt::format("UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),#{},'distance_accuracy_value','')",
                            StepFile::real(uncertainty), units_[0]));
  return file_.add(
      fmt::format("(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#{}))\n"
                  "GLOBAL_UNIT_ASSIGNED_CONTEXT({})REPRESENTATION_CONTEXT('',''))",
                  accuracy, StepFile::list(units_)));
}

int StepProducts::add_definition(const std::string& title, int shape) {
  const int discipline = file_.add(fmt::format("PRODUCT_CONTEXT('',#{},'mechanical')", application_));
  const int product = file_.add(fmt::format("PRODUCT({0},{0},'',(#{1}))", title, discipline));
  file_.add(fmt::format("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#{}))", product));
  const int version = file_.add(fmt::format("PRODUCT_DEFINITION_FORMATION('','',#{})", product));
  const int stage = file_.add(fmt::format("PRODUCT_DEFINITION_CONTEXT('part definition',#{},'design')", application_));
  const int definition = file_.add(fmt::format("PRODUCT_DEFINITION('design','',#{},#{})", version, stage));
  const int property = file_.add(fmt::format("PRODUCT_DEFINITION_SHAPE('','',#{})", definition));
  file_.add(fmt::format("SHAPE_DEFINITION_REPRESENTATION(#{},#{})", property, shape));
  return definition;
}

void StepProducts::link(const Added& parent, const Product::Component& component, int placement) {
  const Added& child = products_[component.product];
  const int use = file_.add(fmt::format("NEXT_ASSEMBLY_USAGE_OCCURRENCE('{}',{},'',#{},#{},$)", ++links_,
                                        StepFile::quoted(component.name), parent.definition, child.definition));
  const int property = file_.add(fmt::format("PRODUCT_DEFINITION_SHAPE('','',#{})", use));
  const int motion = file_.add(fmt::format("ITEM_DEFINED_TRANSFORMATION('','',#{},#{})", child.origin, placement));
  const int relation =
      file_.add(fmt::format("(REPRESENTATION_RELATIONSHIP('','',#{},#{})\n"
                            "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{})SHAPE_REPRESENTATION_RELATIONSHIP())",
                            child.shape, parent.shape, motion));
  file_.add(fmt::format("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{},#{})", relation, property));
}

void StepProducts::add(std::string_view name, std::span<const WrittenPart> parts,
                       std::span<const Product::Component> components) {
  std::vector<int> items{file_.placement(Frame::about({}, {0, 0, 1}))};
  for (const Product::Component& component : components) items.push_back(file_.placement(component.placement));
  std::array<std::vector<int>, kRepresentations.size()> kinds;
  double uncertainty = kLeastUncertainty;
  for (const WrittenPart& part : parts) {
    for (const int body : part.bodies) kinds[std::ranges::binary_search(part.open, body) ? 1 : 0].push_back(body);
    kinds[2].insert(kinds[2].end(), part.curve_sets.begin(), part.curve_sets.end());
    for (const auto& [body, colour] : part.colours) paint(body, colour);
    uncertainty = std::max(uncertainty, part.uncertainty);
  }
  const std::string title = StepFile::quoted(name);
  const int context = add_context(uncertainty);
  const auto represent = [&](const char* type, std::vector<int> own) {
    own.insert(own.begin(), items[0]);
    return file_.add(fmt::format("{}({},{},#{})", type, title, StepFile::list(own), context));
  };
  std::vector<int> shapes;
  for (size_t kind = 0; kind < kinds.size(); ++kind)
    if (!kinds[kind].empty()) shapes.push_back(represent(kRepresentations[kind], kinds[kind]));
  const bool is_plain = shapes.size() == 1 && components.empty();
  const int shape = is_plain ? shapes[0] : represent("SHAPE_REPRESENTATION", {items.begin() + 1, items.end()});
  for (const int own : shapes)
    if (!is_plain) file_.add(fmt::format("SHAPE_REPRESENTATION_RELATIONSHIP('','',#{},#{})", shape, own));
  products_.push_back({add_definition(title, shape), shape, items[0]});
  for (size_t i = 0; i < components.size(); ++i) link(products_.back(), components[i], items[i + 1]);
  if (!painted_.empty())
    file_.add(fmt::format("MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{},#{})",
                          StepFile::list(painted_), context));
  painted_.clear();
}

void StepProducts::paint(int item, const Colour& colour) {
  int& style = styles_[colour];
  if (style == 0) {
    style = file_.add(fmt::format("COLOUR_RGB('',{},{},{})", StepFile::real(colour[0]), StepFile::real(colour[1]),
                                  StepFile::real(colour[2])));
    for (const char* wrapper :
         {"FILL_AREA_STYLE_COLOUR('',#{})", "FILL_AREA_STYLE('',(#{}))", "SURFACE_STYLE_FILL_AREA(#{})",
          "SURFACE_SIDE_STYLE('',(#{}))", "SURFACE_STYLE_USAGE(.BOTH.,#{})", "PRESENTATION_STYLE_ASSIGNMENT((#{}))"})
      style = file_.add(fmt::format(fmt::runtime(wrapper), style));
  }
  painted_.push_back(file_.add(fmt::format("STYLED_ITEM('color',(#{}),#{})", style, item)));
}

}  // namespace trueup
