#include "io/drawing/document.hpp"

#include <fmt/core.h>

#include "io/drawing/dxf_read.hpp"
#include "io/drawing/svg_read.hpp"
#include "io/file.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::drawing {
namespace {

constexpr std::string_view kBinaryDxf = "AutoCAD Binary DXF";

bool is_sound(const Piece& piece) {
  return std::ranges::all_of(points_on(piece, 2), [](const Vec2& p) { return io::is_sound({p.x, p.y}); });
}

Document read_any(std::string bytes, Unit unit) {
  if (bytes.starts_with(kBinaryDxf)) throw InputError("is a binary DXF, which is not read; save it as ASCII DXF");
  const std::string text = io::decode_text(std::move(bytes));
  if (is_dxf(text)) return read_dxf(text, unit);
  if (is_svg(text)) return read_svg(text, unit);
  throw InputError(fmt::format("is no DXF or SVG file: it starts with {}; export it as one of these", io::quote(text)));
}

}  // namespace

void Document::add_path(std::vector<Piece> pieces, const Style& style, Source source) {
  if (!std::ranges::all_of(pieces, is_sound)) {
    throw InputError(fmt::format("{}: is placed beyond {:g}; export it again", source.name, io::kLargestCoordinate));
  }
  const auto [entry, is_new] = style_indices.try_emplace(style, count_of(styles));
  if (is_new) styles.push_back(style);
  paths.push_back({std::move(pieces), entry->second});
  sources.push_back(std::move(source));
}

bool starts_like_drawing(std::string bytes) {
  if (bytes.starts_with(kBinaryDxf)) return true;
  const std::string text = io::decode_text(std::move(bytes));
  return is_dxf(text) || is_svg(text);
}

Document read_document(const std::filesystem::path& path, Unit unit) {
  try {
    return read_any(io::read_file(path), unit);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

}  // namespace trueup::drawing
