#include "history/search/progress.hpp"

namespace trueup::history {

Progress::Progress(const Target& target)
    : target_(&target),
      decided_(target.witnesses().size()),
      open_(target.solid().faces.size()),
      material_left_(count_of(target.witnesses()) / 2) {
  for (const FaceId face : target.faces()) open_[face.index] = pairs_of(face);
  for (int w = 0; w < count_of(decided_); ++w)
    if (target.witnesses()[w].is_void) decide(w);
}

std::vector<FaceId> Progress::open_faces() const {
  std::vector<FaceId> faces = target_->faces();
  std::erase_if(faces, [&](FaceId face) { return open_pairs(face) == 0; });
  return faces;
}

void Progress::credit(Candidate& candidate, const std::map<FaceId, int>& pairs) const {
  for (const auto& [face, count] : pairs) {
    const bool completes = count == open_pairs(face);
    candidate.gain += (1.0 * count / pairs_of(face) + (completes ? 1 : 0)) / 2;
    candidate.splits += completes ? 0 : 1;
    candidate.tool.faces.push_back(face);
  }
}

std::map<FaceId, int> Progress::pairs_in(const Tool& tool) const {
  const std::vector<Witness>& witnesses = target_->witnesses();
  std::map<FaceId, int> pairs;
  for (int w = tool.cuts ? 1 : 0; w < count_of(witnesses); w += 2)
    if (is_open(w) && tool.holds(witnesses[w].point, target_->tolerance())) ++pairs[witnesses[w].face];
  return pairs;
}

void Progress::decide(int witness) {
  open_[target_->witnesses()[witness].face.index] -= is_open(witness) ? 1 : 0;
  material_left_ -= is_in_air(witness) ? 0 : 1;
  decided_[witness] = 1;
}

void Progress::take(Tool tool) {
  tool.faces.clear();
  for (const auto& entry : pairs_in(tool)) tool.faces.push_back(entry.first);
  for (int w = 0; w < count_of(decided_); ++w)
    if (!is_decided(w) && tool.holds(target_->witnesses()[w].point, target_->tolerance())) decide(w);
  tools_.push_back(std::move(tool));
}

}  // namespace trueup::history
