#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "trueup/vec.hpp"

namespace trueup {

/// What OpenCASCADE makes of a STEP file.
struct Audit {
  struct Face {
    bool valid = false;
    std::vector<Vec3> crossings;  ///< The middles of the edges that cross each other.
    double area = 0;
    double gap = 0;              ///< The widest tolerance that the reader gave one of its edges or vertices.
    bool has_free_edge = false;  ///< That no other face has.
    bool is_drawn = true;
  };
  /// Two faces, or the edges or vertices of two, that it takes to meet where they should not.
  struct Contact {
    int face = 0;
    int other = 0;
    Vec3 place;
  };

  std::vector<Face> faces;                                    ///< In the file's order.
  bool valid = false;                                         ///< As a whole.
  std::vector<std::optional<std::vector<Contact>>> contacts;  ///< By query, if it was answered.
};

/// Where to look for contacts: among some faces, by their order in the file, and the edges between pairs of others.
struct ContactQuery {
  /// How far to look, from the quickest to the slowest. The last takes in a face with itself.
  enum class Depth : std::uint8_t { edges = 2, edges_with_faces = 4, faces = 5 };

  std::vector<int> faces;
  std::vector<std::pair<int, int>> edges;
  Depth depth = Depth::edges_with_faces;

  friend auto operator<=>(const ContactQuery&, const ContactQuery&) = default;
};

/// Calls `visit` with a reference to each face of a query.
template <class Query, class Visit>
void each_face(Query& query, const Visit& visit) {
  std::ranges::for_each(query.faces, visit);
  for (auto& [one, other] : query.edges) {
    visit(one);
    visit(other);
  }
}

/// What to ask about a file. Faces go by their order in it.
struct Inquiry {
  std::vector<int> faces;  ///< To be checked. The others are taken as valid, and only their gaps are read.
  std::vector<ContactQuery> queries;
  /// Splines that are as regular as primitives, and so are drawn only if their gaps are wide. In order.
  std::vector<int> regular;
};

/// Reads and checks the text as a user's program would. The queries about valid faces are answered until a few
/// have found contacts. Nothing if OpenCASCADE crashes on it, or takes more than `seconds`.
std::optional<Audit> audit_step(const std::string& step, double size, const Inquiry& inquiry, double seconds);

}  // namespace trueup
