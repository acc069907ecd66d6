#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "trueup/cloud.hpp"
#include "trueup/constraints.hpp"
#include "trueup/history.hpp"
#include "trueup/mesh.hpp"
#include "trueup/primitives.hpp"
#include "trueup/regularities.hpp"

namespace trueup {

struct Conversion;

struct ConvertOptions {
  /// How far a vertex may lie from its face, in millimetres. Taken from the data unless given.
  std::optional<double> tolerance;
  /// The fewest sides at which a regular prism is a cylinder. Taken from the tessellation unless given.
  std::optional<int> min_sides;
  /// The unit of a file whose format has none.
  Unit unit = Unit::millimetre;
  /// 0 uses every core. The result does not depend on it.
  int threads = 0;
  /// Called with each stage's name as it starts, on the calling thread. To cancel the conversion, throw from it.
  std::function<void(std::string_view stage)> on_stage;
  /// On the faces, by their names in the result.
  Constraints constraints;
  SolverOptions solving;
  BeautifyOptions beautify;
  /// Gives the result in the part's natural frame. Stated positions are still in the input's.
  bool align = false;
  /// Keeps what to_html needs, which includes a copy of the input.
  bool keep_scene = false;
  /// After so many seconds each stage hands on the best that it has, and a note says so. The result then depends on the
  /// machine. Reading the input and writing the result are never cut short.
  std::optional<double> time_limit;
  /// Leaves apart the bodies of a mesh that overlap or touch.
  bool keep_bodies = false;
  /// Leaves in a scan its table, its loose islands and any second skin.
  bool keep_clutter = false;
  /// The width of a scan's smallest feature to keep, in millimetres. Taken from the data unless given.
  std::optional<double> detail;
  /// Seeks the feature history, and writes its files.
  bool history = false;
  /// Features to take off, each a type ("fillets"), a name ("h3"), or a type below a size ("fillets<1").
  std::vector<std::string> remove;
  /// What the columns of a table of points are, such as "-,x,y,z,nx,ny,nz". Taken from the file unless given.
  std::string columns;
  /// A folder that keeps the faces that were found, so that an edit of the same input need not seek them again. Only
  /// the program that filled it may read it, so make a new one for each start.
  std::filesystem::path cache;
  /// With `history`: called on the calling thread with all the rest of the result, before the history is sought.
  std::function<void(const Conversion& conversion)> before_history;
};

enum class FaceType { plane, cylinder, cone, sphere, torus, extrusion, revolution, spline, facets };

/// How far a face's own points let each of its parameters move: about three standard deviations. Angles are in radians.
struct Uncertainty {
  double position = 0;
  double direction = 0;
  double radius = 0;
  double major_radius = 0;
  double half_angle = 0;
};

/// One face of the result. A face of type `facets` stands for all the flat pieces of one region.
struct FaceReport {
  int id = 0;  ///< Its index in Conversion::faces.
  std::string name;
  FaceType type = FaceType::plane;
  double area = 0;
  double rms = 0;                      ///< Of its input vertices' distances.
  std::optional<Primitive> primitive;  ///< A plane's axis points out of the material.
  std::string fallback;                ///< Why it is not analytic; empty where it is.
  std::string part;  ///< For STEP and IGES: the product that it belongs to, and in whose coordinates it is given.
  std::optional<double> rms_before;        ///< Where it was fitted together with others: what `rms` was before.
  std::optional<Uncertainty> uncertainty;  ///< Of an analytic face of a scan.
  std::optional<double> seen;              ///< Of a scan's face: the share of its area that has points on it.
  std::string role;                        ///< A main face's other name in constraints, such as "top"; or empty.
  std::optional<Vec3> place;               ///< A point of it on the input, for an anchor.
};

struct Deviation {
  double max = 0;
  double rms = 0;
};

struct StageTime {
  std::string stage;
  double seconds = 0;
};

/// What was estimated of measured points.
struct ScanQuality {
  double noise = 0;    ///< The standard deviation of their distances from their faces.
  double spacing = 0;  ///< Between neighbours.
};

struct Summary {
  bool solid = false;  ///< Every body is closed, valid, of positive volume, clear of itself, and near the input.
  int bodies = 0;
  double volume = 0;            ///< Of the solids.
  double analytic_share = 0;    ///< Of the area.
  Deviation deviation;          ///< From the input to the result.
  Deviation reverse_deviation;  ///< From the result to the input.
  double tolerance = 0;         ///< How far a vertex was allowed to lie from its face.
  double rounding = 0;          ///< Of the input's coordinates.
  double sag = 0;               ///< Of the input's chords.
  std::vector<StageTime> seconds;
  bool converged = true;                  ///< If not, the constraints hold all the same, but a nearer fit may exist.
  std::optional<int> degrees_of_freedom;  ///< Of the analytic faces, where they were fitted together.
  double moved = 0;                       ///< The farthest that regularities moved a surface.
  std::optional<ScanQuality> scan;        ///< Where the input was taken for a scan or a cloud.
  double gap = 0;                         ///< The farthest that an edge or a vertex lies from one of its faces.
  std::string flaw;        ///< What is wrong with the result, and where, for people. Empty for one that is only open.
  bool timed_out = false;  ///< The time limit was reached.
  bool unit_in_doubt = false;  ///< The input states no unit, and its size is odd in the one that was taken.
};

/// What became of the features that were to be taken off, by the ids that they had.
struct Removal {
  std::vector<std::string> removed;
  std::vector<std::string> kept;  ///< The faces about these do not heal.
};

struct Scene;
struct KeptSolids;

struct Conversion {
  Summary summary;
  std::vector<FaceReport> faces;
  std::vector<int> labels;         ///< A face id for each input triangle, point or face; -1 for one that was dropped.
  std::vector<std::string> notes;  ///< What was repaired or is amiss, for people.
  std::string step;                ///< The STEP file's text.
  std::vector<ConstraintReport> constraints;
  std::vector<RegularityReport> regularities;  ///< In the order in which they were decided.
  Recognition recognition;
  std::shared_ptr<Scene> scene;    ///< With `keep_scene`.
  std::optional<History> history;  ///< If it was asked for.
  Removal removal;
  std::shared_ptr<KeptSolids> solids;  ///< From one stage to the next; null in a result.
};

/// Recovers the solid that a mesh was made from. Throws InputError if the mesh holds no surface,
/// and std::invalid_argument if an option is out of range.
Conversion convert(const Mesh& mesh, const ConvertOptions& options = {});

/// The same from measured points. Throws InputError if they lie on no surface.
Conversion convert_cloud(const Cloud& cloud, const ConvertOptions& options = {});

/// The same, from a mesh, cloud, STEP or IGES file. A mesh's product is named after the file; the others keep theirs.
Conversion convert(const std::filesystem::path& input, const ConvertOptions& options = {});

}  // namespace trueup
