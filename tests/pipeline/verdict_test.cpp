#include <gtest/gtest.h>

#include <Interface_Static.hxx>
#include <STEPControl_Controller.hxx>
#include <csignal>
#include <regex>
#include <thread>

#include "exchange/helper_process.hpp"
#include "intent/helpers.hpp"
#include "support/command.hpp"
#include "support/scanning.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

double declared_uncertainty(const std::string& step) {
  constexpr std::string_view kStart = "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(";
  return std::stod(step.substr(step.find(kStart) + kStart.size(), 40));
}

bool has_note(const Conversion& result, std::string_view words) {
  return std::ranges::any_of(result.notes, [&](const std::string& note) { return note.find(words) != note.npos; });
}

/// A slab with a bore and a pocket, whose floor lies below the slab's underside.
Mesh pierced_slab() {
  Mesh mesh = tessellate(cut(box({0, 0, 0}, {40, 30, 10}),
                             {box({10, 10, 4}, {20, 20, 11}), cylinder(upwards(30, 15, -1), 3, 12)}))
                  .mesh;
  for (Vec3& vertex : mesh.vertices) vertex.z = vertex.z == 4 ? -1 : vertex.z;
  return mesh;
}

/// A knob of steep pyramids, in whose corners many planes meet.
Mesh knurled_knob(int around, int rows) {
  Mesh mesh{{{0, 0, 0}, {0, 0, 2.0 * rows}}};
  const auto add = [&](double step, double row, double radius) {
    const double angle = kTurn * step / around;
    mesh.vertices.push_back({radius * std::cos(angle), radius * std::sin(angle), 2 * row});
    return count_of(mesh.vertices) - 1;
  };
  for (int row = 0; row <= rows; ++row)
    for (int i = 0; i < around; ++i) add(i, row, 10);
  const auto at = [&](int i, int row) { return 2 + row * around + i % around; };
  for (int i = 0; i < around; ++i) {
    mesh.triangles.insert(mesh.triangles.end(), {{0, at(i + 1, 0), at(i, 0)}, {1, at(i, rows), at(i + 1, rows)}});
    for (int row = 0; row < rows; ++row) {
      const int tip = add(i + 0.5, row + 0.5, 12.5);
      const std::array base{at(i, row), at(i + 1, row), at(i + 1, row + 1), at(i, row + 1)};
      for (int k = 0; k < 4; ++k) mesh.triangles.push_back({base[k], base[(k + 1) % 4], tip});
    }
  }
  return in_float32(mesh);
}

TEST(Verdict, AResultThatCrossesItselfSaysWhereAndKeepsItsFaces) {
  const Conversion result = convert(pierced_slab());
  EXPECT_FALSE(result.summary.solid);
  EXPECT_TRUE(std::regex_search(result.summary.flaw, std::regex(R"(^f\d+ crosses f\d+ near \([12]0, [12]0, .*\))")))
      << result.summary.flaw;
  EXPECT_EQ(result.summary.analytic_share, 1);
  EXPECT_EQ(cylinder_radii(result), std::vector<double>{3});

  const ScratchFolder folder;
  folder.write("part.stl", stl_text_of(pierced_slab()));
  const CommandResult run = run_trueup(folder, "part.stl");
  EXPECT_EQ(run.status, 3);
  EXPECT_TRUE(run.out.starts_with("result     not a valid solid: f")) << run.out;
  EXPECT_NE(run.err.find("crosses"), std::string::npos);
  EXPECT_TRUE(folder.names().contains("part.trueup.step"));
}

TEST(Verdict, TheFileDeclaresItsWidestGapAndNoMore) {
  for (const Conversion& result :
       {convert(in_float32(block_with_free_form_top().mesh)), convert(scan_mesh(wave_field(), {}))}) {
    ASSERT_TRUE(result.summary.solid) << result.summary.flaw;
    const double declared = declared_uncertainty(result.step);
    const double read = read_back(result.step).gap;
    EXPECT_GE(declared, result.summary.gap);
    EXPECT_GE(2 * declared, read);
    EXPECT_LE(declared, 2 * std::max(read, result.summary.gap));
    EXPECT_FALSE(crosses_itself(result.step));
  }
  const Conversion exact = convert(in_float32(drilled_plate().mesh));
  EXPECT_EQ(exact.summary.gap, 0);
  EXPECT_LT(declared_uncertainty(exact.step), 2e-5);
}

TEST(Verdict, MostlyFacetsIsInTheFirstLine) {
  const Conversion result{.summary = {.solid = true, .bodies = 1},
                          .faces = {{.area = 1}, {.type = FaceType::facets, .area = 3, .fallback = "it is rough"}}};
  const std::string text = to_text(result);
  EXPECT_TRUE(text.substr(0, text.find('\n')).ends_with("mostly facets (75% of the area), since it is rough")) << text;
}

TEST(Budgets, ThousandsOfTiedCornersLeaveSomeRegularitiesOut) {
  const Conversion result = convert(knurled_knob(30, 10));
  EXPECT_TRUE(result.summary.solid) << result.summary.flaw;
  EXPECT_TRUE(has_note(result, "regularities not tried")) << to_text(result);
  EXPECT_TRUE(std::ranges::count(result.regularities, ConstraintStatus::enforced, &RegularityReport::status) > 0);
}

TEST(Budgets, PastTheTimeLimitTheBestResultIsHandedOn) {
  const ModelledPart part = block_with_free_form_top();
  const Conversion hurried = convert(part.mesh, {.time_limit = 1e-9});
  EXPECT_TRUE(hurried.summary.timed_out);
  EXPECT_TRUE(has_note(hurried, "time limit"));
  EXPECT_EQ(std::ranges::count(hurried.faces, FaceType::spline, &FaceReport::type), 0);
  const StepFacts file = read_back(hurried.step);
  EXPECT_TRUE(file.valid && file.closed);
  EXPECT_NEAR(file.volume, part.volume, 0.01 * part.volume);

  EXPECT_FALSE(convert(part.mesh, {.time_limit = 1e6}).summary.timed_out);
  EXPECT_THROW(convert(part.mesh, {.time_limit = 0}), std::invalid_argument);
}

TEST(Host, ItsSettingsAreNeitherHeededNorChanged) {
  const ScratchFolder folder;
  const double volume = write_spline_plate(folder / "plate.step");
  STEPControl_Controller::Init();
  Interface_Static::SetCVal("xstep.cascade.unit", "M");
  const Conversion result = convert(folder / "plate.step");
  EXPECT_STREQ(Interface_Static::CVal("xstep.cascade.unit"), "M");
  Interface_Static::SetCVal("xstep.cascade.unit", "MM");
  EXPECT_TRUE(result.summary.solid);
  EXPECT_NEAR(result.summary.volume, volume, 1e-6 * volume);
}

TEST(Host, ItsSignalHandlersStay) {
  const auto handlers = [] {
    std::vector<void (*)(int)> all;
    for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGCHLD}) {
      struct sigaction action = {};
      ::sigaction(signal, nullptr, &action);
      all.push_back(action.sa_handler);
    }
    return all;
  };
  const ScratchFolder folder;
  write_spline_plate(folder / "plate.step");
  const auto before = std::signal(SIGCHLD, SIG_IGN);
  const auto expected = handlers();
  EXPECT_FALSE(to_html(convert(folder / "plate.step", {.keep_scene = true})).empty());
  EXPECT_EQ(handlers(), expected);
  std::signal(SIGCHLD, before);
}

TEST(Host, AHelperThatCrashesThrowsOrHangsGivesNoAnswer) {
  EXPECT_EQ(run_in_helper([] { return std::string(1 << 20, 'x'); }, {}), std::string(1 << 20, 'x'));
  EXPECT_FALSE(run_in_helper([] { return std::to_string(std::raise(SIGSEGV)); }, {}));
  EXPECT_FALSE(run_in_helper([]() -> std::string { throw std::runtime_error("lost"); }, {}));
  const auto hang = [] {
    std::this_thread::sleep_for(std::chrono::hours(1));
    return std::string();
  };
  EXPECT_FALSE(run_in_helper(hang, 0.01));
}

}  // namespace
}  // namespace trueup::test
