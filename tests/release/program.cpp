// A user's program, written against the first release, that calls every public function. It must go on compiling and
// printing format-1/program.txt, so it is never brought up to date. It runs in a copy of that folder.
#include <cmath>
#include <cstdio>
#include <trueup/cloud.hpp>
#include <trueup/cluster.hpp>
#include <trueup/constraints.hpp>
#include <trueup/convert.hpp>
#include <trueup/drawing.hpp>
#include <trueup/error.hpp>
#include <trueup/features.hpp>
#include <trueup/fit.hpp>
#include <trueup/mesh.hpp>
#include <trueup/output.hpp>
#include <trueup/primitives.hpp>
#include <trueup/regularities.hpp>
#include <trueup/report.hpp>
#include <trueup/vec.hpp>
#include <utility>

namespace {

using namespace trueup;

void say(std::string_view what, double value) { std::printf("%s %.3f\n", std::string(what).c_str(), value + 0.0); }
void say(std::string_view what, std::string_view text) {
  std::printf("%s %s\n", std::string(what).c_str(), std::string(text).c_str());
}
void say_if(std::string_view what, bool holds) { say(what, holds ? "yes" : "no"); }
bool has(std::string_view text, std::string_view part) { return text.find(part) != text.npos; }

void use_vectors() {
  Vec3 a{1, 2, 2};
  a += Vec3{1, 0, 0};
  a -= 2 * Vec3{1, 0, 0} / 2;
  say("vec3", norm(a) + dot(normalized(a), a) + cross(a, -a + Vec3{0, 0, 1} - Vec3{})[0]);
  Vec2 b{3, 0};
  b += 2 * Vec2{0, 4} / 2;
  b[0] = (b + b - b)[0];
  say("vec2", norm(b) + dot(b, b) + cross(b, {1, 0}));
}

void use_conversion() {
  int stages = 0;
  // By position, as fields are only ever added at the end.
  const ConvertOptions options{std::nullopt,
                               std::nullopt,
                               Unit::millimetre,
                               1,
                               [&](std::string_view) { ++stages; },
                               read_constraints("bracket.constraints.txt"),
                               {Solver::sequential, Distance::euclidean, 1, 1000},
                               {true, Solvability::rank, 3, 2, 1, {}, {kPatternRules.begin(), kPatternRules.end()}},
                               false,
                               true};
  const Conversion result = convert(std::filesystem::path("parts/bracket.stl"), options);
  say_if("solid", result.summary.solid && stages > 0);
  say("volume", std::round(result.summary.volume));
  for (const FaceReport& face : result.faces) say(face.name, to_string(face.type));
  for (const FeatureReport& feature : result.recognition.features)
    say(feature.id + " " + std::string(to_string(feature.type)),
        is_hole(feature.type) ? feature.sizes.at("diameter") : 0);
  for (const PatternReport& pattern : result.recognition.patterns)
    say(pattern.id + " " + std::string(to_string(pattern.type)), pattern.spacing);
  for (const ConstraintReport& constraint : result.constraints) say(constraint.text, to_string(constraint.status));
  say_if("json", has(to_json(result), "\"analytic_share\""));
  say_if("text", has(to_text(result), "1 valid solid"));
  say_if("html", has(to_html(result), "</html>"));
  say_if("intent", has(to_intent(result), "diameter h1"));
  say_if("labels", !to_labels(result).empty() && !result.labels.empty());
  say("words", std::string(to_string(RegularityType::coordinate)) + " " + std::string(to_string(Solver::penalty)) +
                   " " + std::string(to_string(Distance::faithful)));

  Mesh mesh = read_mesh("parts/pulley.stl", Unit::millimetre);
  scale_to_millimetres(mesh, Unit::centimetre);
  const Conversion scaled = convert(mesh);
  for (const FaceReport& face : scaled.faces)
    if (const auto* cylinder = std::get_if<Cylinder>(&*face.primitive)) say(face.name, cylinder->radius);
}

void use_cloud() {
  say("vertices", static_cast<double>(read_cloud("parts/pulley.stl", Unit::millimetre).points.size()));
  Cloud ball;
  for (int i = 0; i < 4000; ++i) {
    const double z = (i + 0.5) / 2000 - 1;
    const double radius = std::sqrt(1 - z * z);
    ball.points.push_back(10 * Vec3{radius * std::cos(2.399963 * i), radius * std::sin(2.399963 * i), z});
  }
  say("ball", std::get<Sphere>(*convert_cloud(ball).faces.at(0).primitive).radius);
}

void use_patches() {
  const std::vector<Patch> patches = read_patches("points.csv");
  const Clustering clustering = cluster_patches(
      patches, {2, std::nullopt, std::nullopt, ClusterStop::automatic, ClusterForm::length, 1e-10, true, 1});
  for (const Cluster& cluster : clustering.clusters)
    say(to_string(cluster.type), static_cast<double>(cluster.patches.size()));
  say_if("clusters", has(to_json(clustering, patches), "clusters") && has(to_text(clustering, patches), "plane") &&
                         has(to_svg(clustering, patches), "<svg"));
  const Fit fitted =
      fit(read_points("points.csv"), read_constraints("points.constraints.txt"), {{Solver::sequential}, 1});
  for (const FittedFace& face : fitted.faces)
    if (const auto* cylinder = std::get_if<Cylinder>(&face.shape)) say(face.name, cylinder->radius);
  say_if("fit", fitted.converged && has(to_json(fitted), "bore") && has(to_text(fitted), "enforced") && kNoFace == "?");
}

void use_drawing() {
  say_if("drawing", is_drawing("washer.svg") && !is_drawing("points.csv"));
  const DrawingConversion drawing = convert_drawing("washer.svg");
  say("circles", drawing.summary.output.circles);
  say_if("reports", has(to_json(drawing), "circles") && has(to_text(drawing), "circle") && has(drawing.dxf, "CIRCLE"));
}

void use_outputs() {
  check_writable("one.txt");
  write_outputs(std::array{Output{"one.txt", "one"}});
  std::string piece = "two";
  write_in_pieces("two.txt", [&] { return std::exchange(piece, ""); });
  say_if("files", same_file("one.txt", "./one.txt") && !same_file("one.txt", "two.txt") &&
                      std::filesystem::file_size("two.txt") == 3);
  try {
    check_writable("no/such/folder.txt");
  } catch (const OutputError&) {
    say("refused", "output");
  }
  try {
    read_mesh("missing.stl");
  } catch (const InputError&) {
    say("refused", "input");
  }
}

}  // namespace

int main() {
  use_vectors();
  use_conversion();
  use_cloud();
  use_patches();
  use_drawing();
  use_outputs();
}
