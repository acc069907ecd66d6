#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "exchange/step/step_file.hpp"
#include "part/cad_model.hpp"

namespace trueup {

/// The entities of a part's geometry.
struct WrittenPart {
  std::vector<int> bodies;
  std::vector<int> faces;  ///< By face.
  std::vector<int> open;   ///< Those of the bodies that are no solids.
  double uncertainty = 0;
  std::vector<int> curve_sets;
  std::vector<std::pair<int, Colour>> colours;  ///< Of bodies.
};

/// Adds the products that own a file's geometry, the links between them, and colours.
class StepProducts {
 public:
  explicit StepProducts(StepFile& file);

  /// The components name products by the order in which they were added.
  void add(std::string_view name, std::span<const WrittenPart> parts,
           std::span<const Product::Component> components = {});

  /// Colours a body or a face of the product that is added next.
  void paint(int item, const Colour& colour);

 private:
  struct Added {
    int definition = 0;
    int shape = 0;
    int origin = 0;
  };

  int add_context(double uncertainty);
  int add_definition(const std::string& title, int shape);
  void link(const Added& parent, const Product::Component& component, int placement);

  StepFile& file_;
  std::array<int, 3> units_;
  int application_;
  std::vector<Added> products_;
  std::map<Colour, int> styles_;
  std::vector<int> painted_;
  int links_ = 0;
};

}  // namespace trueup
