#pragma once

#include "construct/build_solid.hpp"
#include "part/cad_model.hpp"
#include "pipeline/edit/user_constraints.hpp"

namespace trueup {

/// What a fit under stated constraints left to report.
struct JointFit {
  bool converged = true;
  int freedom = 0;
  std::vector<FaceDeviation> before;  ///< By face.
};

/// How much of a body a scan shows.
struct Coverage {
  std::vector<double> shares;  ///< By patch, before any fell back; none for other inputs.
  std::vector<int> patch_of;   ///< By triangle, likewise.
  bool may_be_capped = false;  ///< The floors of its holes cannot be told from the caps of a scanner's software.
};

/// A built body and what was found in it. Faces are named by their ids within it.
struct Body {
  std::unique_ptr<Built> solid;
  Segmentation segmentation;
  std::vector<RegularityReport> regularities;
  Recognition recognition;
  std::map<char, int> names_used;  ///< The job's, and its own.
  double moved = 0;                ///< The farthest that regularities moved a surface.
  std::optional<JointFit> joint_fit;
  std::map<int, Uncertainty> uncertainties;  ///< Of a scan's faces.
  std::string step;                          ///< Of this body alone, if its job needs that.
  std::vector<std::string> notes;
  Coverage coverage;
  std::map<std::string, std::string> roles;  ///< By the name of their face.
  std::map<std::string, Vec3> places;        ///< Likewise: a point on the input, wherever the face has moved.
  Removal removal;
  int faces_named = 0;  ///< Before any were removed.
};

/// The stages after segmenting, for any kind of input: find the intent, fit, build and verify. `cad` is the input
/// where that is no mesh.
Body make_body(const Job& job, const Segmentation& fitted, const CadBody* cad, const ConvertOptions& options,
               UserConstraints& user_constraints);

}  // namespace trueup
