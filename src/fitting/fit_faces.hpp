#pragma once

#include <span>
#include <string>
#include <vector>

#include "solve/language/parse.hpp"
#include "solve/language/scope.hpp"
#include "trueup/fit.hpp"

namespace trueup {

/// The faces of `trueup fit`, each fitted alone.
struct LoneFaces {
  std::vector<std::string> names;
  std::vector<std::vector<Vec3>> points;
  std::vector<solve::Element> surfaces;
  std::vector<Vec3> unassigned;
  bool planar = false;
  double size = 0;
  std::vector<std::string> notes;

  solve::Scope scope() const;
};

/// A face for each patch, of its declared type or else the simplest; and one for each name that is declared but has
/// no patch, found among the points with no face. Throws InputError, which for a mistake in the statements names
/// their `source`.
LoneFaces fit_faces_alone(std::span<const Patch> patches, std::span<const solve::Statement> statements,
                          const std::string& source, const SolverOptions& options);

}  // namespace trueup
