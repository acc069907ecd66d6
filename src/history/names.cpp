#include "history/names.hpp"

#include <fmt/core.h>

namespace trueup::history {
namespace {

/// So that h2 comes before h10.
bool is_earlier(const std::string& a, const std::string& b) {
  return b.empty() || a.size() < b.size() || (a.size() == b.size() && a < b);
}

}  // namespace

void Names::know(FaceId face, const std::string& feature, const std::string& pattern) {
  features_[face] = {feature, pattern};
}

std::string Names::for_step(std::span<const FaceId> faces, std::string_view letters, std::string_view word) {
  std::string best;
  for (const FaceId face : faces)
    if (const auto known = features_.find(face); known != features_.end())
      if (const std::string& name = known->second.first;
          letters.find(name[0]) != std::string_view::npos && !taken_.contains(name) && is_earlier(name, best))
        best = name;
  for (int number = 1; best.empty(); ++number)
    if (const std::string name = fmt::format("{}{}", word, number); !taken_.contains(name)) best = name;
  return unique(best);
}

std::string Names::for_pattern(std::span<const FaceId> faces, const std::string& otherwise) {
  for (const FaceId face : faces)
    if (const auto known = features_.find(face); known != features_.end())
      if (const std::string& name = known->second.second; !name.empty() && taken_.insert(name).second) return name;
  return otherwise;
}

std::string Names::unique(const std::string& name) {
  for (int number = 1;; ++number)
    if (std::string numbered = number == 1 ? name : fmt::format("{}{}", name, number); taken_.insert(numbered).second)
      return numbered;
}

}  // namespace trueup::history
