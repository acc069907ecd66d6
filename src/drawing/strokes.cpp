#include "drawing/strokes.hpp"

namespace trueup::drawing {
namespace {

std::vector<bool> paths_to_write(std::span<const Chain> chains, std::span<const Source> sources) {
  std::vector<bool> rewritten(sources.size());
  for (const Chain& chain : chains) {
    for (const Element& element : chain.elements) {
      for (const int path : element.paths)
        rewritten[path] = rewritten[path] || element.changed || sources[path].length == 0;
    }
  }
  return rewritten;
}

/// A recognised arc is an entity of its own, for programs that look for arcs. One that was a bulge stays one.
bool is_side(const Element& element, std::span<const Source> sources) {
  const Arc* arc = element.piece.arc();
  if (!arc) return element.piece.is_straight();
  return arc->oval.is_circle() && !arc->is_whole() && !element.changed && sources[element.paths[0]].is_polyline;
}

bool continues(const Element& before, const Element& after, std::span<const Source> sources) {
  if (before.paths != after.paths || before.piece.to != after.piece.from) return false;
  const Bezier* a = before.piece.bezier();
  const Bezier* b = after.piece.bezier();
  if (a && b) return a->controls.size() == b->controls.size();
  return is_side(before, sources) && is_side(after, sources);
}

/// An element with which an entity starts.
int first_break(const Chain& chain, std::span<const Source> sources) {
  const int size = count_of(chain.elements);
  for (int i = 0; i < size && chain.closed; ++i) {
    if (!continues(chain.elements[(i + size - 1) % size], chain.elements[i], sources)) return i;
  }
  return 0;
}

}  // namespace

std::vector<Stroke> strokes_of(std::span<const Chain> chains, std::span<const Source> sources) {
  const std::vector<bool> rewritten = paths_to_write(chains, sources);
  std::vector<Stroke> strokes;
  for (const Chain& chain : chains) {
    const int start = first_break(chain, sources);
    const Element* before = nullptr;
    for (int i = 0; i < count_of(chain.elements); ++i) {
      const Element& element = chain.elements[(start + i) % chain.elements.size()];
      if (rewritten[element.paths[0]]) {
        if (!before || !continues(*before, element, sources)) strokes.push_back({{}, element.paths});
        strokes.back().pieces.push_back(element.piece);
      }
      before = &element;
    }
  }
  return strokes;
}

}  // namespace trueup::drawing
