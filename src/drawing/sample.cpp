#include "drawing/sample.hpp"

#include <fmt/core.h>

#include "io/drawing/document.hpp"
#include "trueup/error.hpp"

namespace trueup {
namespace {

/// Twice the 15 coefficients of a quartic, and more than the 17 points in which two quartics cannot meet.
constexpr int kSteps = 30;

}  // namespace

std::vector<Patch> sample_drawing(const std::filesystem::path& path) {
  const drawing::Document document = drawing::read_document(path, Unit::millimetre);
  std::vector<Patch> patches;
  for (size_t i = 0; i < document.paths.size(); ++i) {
    for (const drawing::Piece& piece : document.paths[i].pieces) {
      Patch patch{fmt::format("{}: {}", patches.size() + 1, document.sources[i].name), 2};
      for (const Vec2& p : points_on(piece, kSteps)) {
        patch.coordinates.insert(patch.coordinates.end(), {document.millimetres * p.x, document.millimetres * p.y});
      }
      patches.push_back(std::move(patch));
    }
  }
  if (patches.empty())
    throw InputError(fmt::format("{}: holds no curves; export it again with them selected", path.string()));
  return patches;
}

}  // namespace trueup
