#pragma once

#include <memory>

#include "pipeline/task.hpp"
#include "scan/gaps/close_gaps.hpp"
#include "scan/sharpen/tessellate.hpp"

namespace trueup {

/// A scan's mesh before its gaps are closed, with the faces that were found on its samples.
struct SegmentedScan {
  std::unique_ptr<scan::Samples> samples;
  scan::Regions regions;
  scan::SampleMesh sample_mesh;
  std::vector<int> sample_of;  ///< By measured point.
  /// Those of `sample_mesh`, if it has nothing to close or remove.
  std::optional<scan::Samples> vertices;
};

/// Segments the samples that are a mesh's vertices. `vertex_of` is by measured point.
SegmentedScan segment_vertices(const SurfaceMesh& mesh, std::unique_ptr<scan::Samples> samples, double least_scatter,
                               std::vector<int> vertex_of, const Task& task);

/// Segments a mesh at a spacing that is not its own. `vertex_of` is by measured point.
SegmentedScan segment_remeshed(SurfaceMesh mesh, double spacing, std::vector<int> vertex_of, const Task& task);

/// One way to read a scan: a closed mesh that is covered by faces.
struct ClosedScan {
  ClosedScan(SegmentedScan segmented, const Task& task);
  ClosedScan(const ClosedScan&) = delete;
  ClosedScan& operator=(const ClosedScan&) = delete;

  /// Sharpens it, once. Returns whether that gives a solid as it is.
  bool is_sound(const Task& task);
  /// Sharpens it, and makes free-form where that goes wrong.
  const scan::Tessellation& patched(const Task& task);
  /// Makes it free-form within so many rings of vertices about these places.
  void patch(std::span<const Vec3> places, int rings);
  /// Gives up the primitives that may only happen to fit a cast surface. False if there are none.
  bool keep_bores_and_crisp_faces();
  /// Of the vertices.
  double free_form_share() const;
  /// Without those beside a free-form region, which may be pieces of one face.
  int count_primitives() const;

  SegmentedScan found;
  int duplicate_layers = 0;
  int islands = 0;
  int measured = 0;  ///< The vertices beyond close gaps.
  scan::Gaps gaps;
  scan::Samples vertices;
  scan::Regions regions;
  Precision precision;

 private:
  std::optional<scan::Tessellation> tessellation_;
  std::vector<Vec3> to_patch_;
};

}  // namespace trueup
