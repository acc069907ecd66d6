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

std::string to_intent(const Conversion& conversion) {
  return "# Change a number, and convert the same input again with --constraints and this file.\n"
         "# Delete a line to let that size follow the others.\n" +
         conversion.recognition.intent;
}

}  // namespace trueup
