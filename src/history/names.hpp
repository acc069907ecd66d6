#pragma once

#include <map>
#include <set>
#include <span>
#include <string>

#include "brep/solid.hpp"

namespace trueup::history {

/// Gives steps and parameters names that no other has, and those of recognised features where it can.
class Names {
 public:
  /// Of the feature that a face belongs to, and of that one's pattern if it has one.
  void know(FaceId face, const std::string& feature, const std::string& pattern);
  /// Before the next solid's faces are made known.
  void forget_faces() { features_.clear(); }

  /// The first name among some faces' features that starts with one of these letters and is not taken; else the word
  /// with a number.
  std::string for_step(std::span<const FaceId> faces, std::string_view letters, std::string_view word);
  /// Of their pattern, or else `otherwise`.
  std::string for_pattern(std::span<const FaceId> faces, const std::string& otherwise);
  /// With a number if it is taken.
  std::string unique(const std::string& name);

 private:
  std::map<FaceId, std::pair<std::string, std::string>> features_;
  std::set<std::string> taken_;
};

}  // namespace trueup::history
