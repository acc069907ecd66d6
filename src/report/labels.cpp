#include "trueup/report.hpp"

namespace trueup {

std::string to_labels(const Conversion& conversion) {
  std::string text;
  for (const int label : conversion.labels) {
    text += std::to_string(label);
    text += '\n';
  }
  return text;
}

}  // namespace trueup
