#include "designs/score.hpp"

#include <gtest/gtest.h>

#include <TopExp_Explorer.hxx>

#include "support/cad_files.hpp"
#include "support/modelling.hpp"

namespace trueup::designs {
namespace {

using test::upwards;

TopoDS_Shape block(double height = 10) { return test::box({0, 0, 0}, {40, 30, height}); }

TopoDS_Shape drilled(double radius, double x = 10) {
  return test::cut(block(), {test::cylinder(upwards(x, 15, -1), radius, 12)});
}

std::string verdict(const TopoDS_Shape& truth, const TopoDS_Shape& result) {
  return to_string(score(survey(truth), survey(result), kCleanTolerance));
}

TEST(DesignScore, ASolidIsExactlyItself) { EXPECT_EQ(verdict(drilled(3), drilled(3)), "valid=1 exact=1"); }

TEST(DesignScore, AdjacentFacesOnOneSurfaceAreOne) {
  const TopoDS_Shape halves = test::fuse(test::box({0, 0, 0}, {25, 30, 10}), {test::box({25, 0, 0}, {40, 30, 10})});
  EXPECT_EQ(survey(halves).faces, 10);
  EXPECT_EQ(survey(halves).regions.size(), 6);
  EXPECT_EQ(verdict(halves, block()), "valid=1 exact=1");
}

TEST(DesignScore, AFaceMustHaveItsSizeAndPlace) {
  EXPECT_EQ(verdict(drilled(3), drilled(3.002)), "valid=1 exact=1");
  EXPECT_EQ(verdict(drilled(3), drilled(3.01)), "valid=1 exact=0 missed=cylinder:1 extra=cylinder:1");
  EXPECT_EQ(verdict(drilled(3), drilled(3, 10.01)), "valid=1 exact=0 missed=cylinder:1 extra=cylinder:1");
}

TEST(DesignScore, AFaceMustHaveItsType) {
  const TopoDS_Shape faceted = test::cut(block(), {test::regular_prism({10, 15, -1}, 12, 3, 12)});
  EXPECT_EQ(verdict(drilled(3), faceted), "valid=1 exact=0 missed=cylinder:1 extra=plane:12");
  EXPECT_EQ(verdict(block(), test::as_splines(block())), "valid=1 exact=0 missed=plane:6 extra=spline:6");
}

TEST(DesignScore, AShallowMarkIsExtra) {
  const TopoDS_Shape marked = test::cut(block(), {test::cylinder(upwards(10, 15, 9.9), 2, 1)});
  EXPECT_EQ(verdict(block(), marked), "valid=1 exact=0 extra=plane:1,cylinder:1");
}

TEST(DesignScore, AResultOfAnotherShapeIsNotValid) {
  EXPECT_EQ(verdict(drilled(1), block()), "valid=0 exact=0 missed=cylinder:1 strays");
  EXPECT_EQ(verdict(block(), block(10.3)), "valid=0 exact=0 missed=plane:1 extra=plane:1 volume");
  EXPECT_EQ(verdict(block(), TopExp_Explorer(block(), TopAbs_SHELL).Current()), "valid=0 exact=0 unsound");
}

}  // namespace
}  // namespace trueup::designs
