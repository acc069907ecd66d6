#pragma once

#include <set>
#include <tuple>

#include "history/search/target.hpp"

namespace trueup::history {

/// What a modeller makes of a program, in the program's coordinates.
struct Replay {
  struct Face {
    double area = 0;
    std::vector<Axis> points;  ///< Inside it and on its surface, with its normals.
  };

  std::vector<FaceId> failed;  ///< The chains of fillets and chamfers that it could not make, and went on without.
  bool is_valid = false;       ///< It is one sound solid.
  double volume = 0;
  std::vector<Face> faces;
  std::vector<std::array<Vec3, 3>> triangles;
};

inline auto fields_of(Replay::Face& face) { return std::tie(face.area, face.points); }
inline auto fields_of(Replay& replay) {
  return std::tie(replay.failed, replay.is_valid, replay.volume, replay.faces, replay.triangles);
}

struct Comparison {
  std::vector<FaceId> left_out;
  int extra_faces = 0;
  double deviation = 0;

  bool is_exact() const { return left_out.empty() && extra_faces == 0; }
};

/// Face by face. `pose` takes the replay to the body, whose `blended` faces it makes as fillets or chamfers.
Comparison compare(const Replay& replay, const Frame& pose, const Target& body, const std::set<FaceId>& blended);

}  // namespace trueup::history
