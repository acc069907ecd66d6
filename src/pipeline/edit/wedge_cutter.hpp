#pragma once

#include "brep/reassemble.hpp"
#include "brep/wedge.hpp"
#include "pipeline/edit/alteration.hpp"

namespace trueup {

/// Takes off the blends that no local operation can, by a Boolean operation with a wedge.
class WedgeCutter {
 public:
  WedgeCutter(Alteration& body, const Deadline& deadline);

  /// A blend is tried again only once a face beside it has changed.
  bool sharpen(FaceId blend, brep::Wedge::Grade grade);

 private:
  bool is_new(FaceId blend, brep::Wedge::Grade grade);
  bool accept(const brep::Check& before, const brep::Wedge& wedge, const brep::Pieces& pieces);

  Alteration& body_;
  Budget budget_;
  std::set<std::tuple<FaceId, brep::Wedge::Grade, std::vector<std::pair<FaceId, size_t>>>> tried_;
};

}  // namespace trueup
