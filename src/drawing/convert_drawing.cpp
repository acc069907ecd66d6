
#include <stdexcept>

#include "drawing/chains.hpp"
#include "drawing/fit.hpp"
#include "drawing/runs.hpp"
#include "drawing/share.hpp"
#include "drawing/strokes.hpp"
#include "io/drawing/dxf_write.hpp"
#include "io/file.hpp"
#include "run/parallel.hpp"
#include "run/stage_clock.hpp"
#include "trueup/drawing.hpp"

namespace trueup {
namespace {

using namespace drawing;

/// Nuts, sockets and stop signs have fewer sides; no exporter draws a circle with fewer.
constexpr int kDefaultMinSides = 12;

/// Reaches past the licence comments and document types that come before an svg element.
constexpr size_t kSniffedBytes = 1 << 16;

void check(const ConvertOptions& options) {
  if (options.tolerance && !(*options.tolerance > 0 && std::isfinite(*options.tolerance))) {
    throw std::invalid_argument("the tolerance must be a length above 0");
  }
  if (options.min_sides && *options.min_sides < 3) throw std::invalid_argument("min_sides must be 3 or more");
  if (options.threads < 0) throw std::invalid_argument("threads must be 0 or more");
}

Rules rules_for(const Document& document, const ConvertOptions& options) {
  return {.tolerance = options.tolerance ? *options.tolerance / document.millimetres
                                         : estimate_tolerance(document.paths, document.rounding),
          .tolerance_is_given = options.tolerance.has_value(),
          .min_sides = options.min_sides.value_or(kDefaultMinSides),
          .ellipses = document.modern};
}

void count(const Piece& piece, CurveCounts& counts) {
  const auto kind = kind_of(piece);
  if (!kind) ++counts.spline_spans;
  if (kind == Kind::line) ++counts.lines;
  if (kind == Kind::circle) ++(piece.arc()->is_whole() ? counts.circles : counts.arcs);
  if (kind == Kind::ellipse) ++counts.ellipses;
}

void count_curves(const Document& document, std::span<const Chain> chains, DrawingSummary& summary) {
  summary.other_entities = document.other_entities;
  for (const Path& path : document.paths) {
    for (const Piece& piece : path.pieces) count(piece, summary.input);
  }
  for (const Chain& chain : chains) {
    summary.closed_contours += chain.closed;
    for (const Element& element : chain.elements) count(element.piece, summary.output);
  }
}

void measure_deviation(std::span<const Chain> chains, double millimetres, DrawingSummary& summary) {
  double squares = 0;
  double samples = 0;
  for (const Chain& chain : chains) {
    for (const Element& element : chain.elements) {
      if (!element.changed) continue;
      summary.sag = std::max(summary.sag, millimetres * element.sag);
      for (const Sample& sample : element.samples) {
        const double distance = millimetres * distance_to(element.piece, sample.point);
        summary.deviation.max = std::max(summary.deviation.max, distance);
        summary.tolerance = std::max(summary.tolerance, millimetres * sample.allowance);
        squares += square(distance);
        ++samples;
      }
    }
  }
  summary.deviation.rms = samples > 0 ? std::sqrt(squares / samples) : 0;
}

}  // namespace

bool is_drawing(const std::filesystem::path& path) { return starts_like_drawing(io::peek_file(path, kSniffedBytes)); }

DrawingConversion convert_drawing(const std::filesystem::path& input, const ConvertOptions& options) {
  check(options);
  StageClock clock(options);
  clock.start("read");
  Document document = read_document(input, options.unit);
  const Rules rules = rules_for(document, options);
  DrawingConversion result{{.tolerance = document.millimetres * rules.tolerance}, document.notes};
  if (document.paths.empty()) result.notes.emplace_back("the drawing holds no flat curves");

  clock.start("recognise");
  std::vector<Chain> chains = chain_paths(document.paths, rules);
  with_threads(options.threads, [&] {
    parallel_for(count_of(chains), [&](int i) { recognise_runs(chains[i], rules); });
    clock.start("share");
    result.summary.shared_curves = share_carriers(chains, rules);
  });

  clock.start("verify");
  count_curves(document, chains, result.summary);
  measure_deviation(chains, document.millimetres, result.summary);

  clock.start("write");
  const std::vector<Stroke> strokes = strokes_of(chains, document.sources);
  result.dxf = write_dxf(std::move(document), strokes, rules.tolerance);
  result.summary.seconds = clock.stop();
  return result;
}

}  // namespace trueup
