# Ceres serves only as the baseline, so the product builds without it.
find_package(Ceres QUIET)
if(Ceres_FOUND)
  add_executable(bench_fit EXCLUDE_FROM_ALL fit/main.cpp fit/scene.cpp fit/with_ceres.cpp)
  set_target_properties(bench_fit PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_include_directories(bench_fit PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(bench_fit PRIVATE trueup::trueup Ceres::ceres fmt::fmt)
endif()

find_package(meshoptimizer QUIET)
if(TRUEUP_BUILD_TESTS AND meshoptimizer_FOUND)
  add_executable(bench_designs EXCLUDE_FROM_ALL
    designs/isolate.cpp designs/main.cpp designs/meshers.cpp designs/scad.cpp designs/spoilers.cpp)
  set_target_properties(bench_designs PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_link_libraries(bench_designs PRIVATE test_support CLI11::CLI11 meshoptimizer::meshoptimizer)
endif()
