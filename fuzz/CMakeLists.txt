# Only the parsers and what they use, since clang takes long over the whole library with sanitizers.
file(GLOB_RECURSE parser_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/io/*.cpp)
set(other_sources
  geometry/plane_curve.cpp geometry/plane_spline.cpp geometry/rounding.cpp
  run/parallel.cpp solve/language/parse.cpp solve/language/tokens.cpp)
list(TRANSFORM other_sources PREPEND ${PROJECT_SOURCE_DIR}/src/)

# Other builds compile the targets too, so that they are linted and cannot fall behind.
add_library(fuzz_targets OBJECT targets.cpp)
target_include_directories(fuzz_targets PUBLIC ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
if(TRUEUP_BUILD_FUZZER)
  add_executable(fuzzer ${parser_sources} ${other_sources})
  target_link_libraries(fuzzer PRIVATE fuzz_targets ${header_dependencies} ${linked_dependencies})
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
endif()
