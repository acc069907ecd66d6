find_package(GTest REQUIRED)
include(GoogleTest)

# The benchmark of random designs shares this.
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp designs/*.cpp)
list(FILTER support_sources EXCLUDE REGEX "_test.cpp$")
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${PROJECT_SOURCE_DIR}/src ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC
  trueup::trueup GTest::gtest ${header_dependencies} ${linked_dependencies} ${occt_modelling})
# Test bodies take far longer to optimise than to run.
target_compile_options(test_support PUBLIC -O1)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER test_sources EXCLUDE REGEX "/release/program.cpp$")
list(REMOVE_ITEM test_sources ${support_sources})
add_executable(trueup_tests ${test_sources})
set_target_properties(trueup_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(trueup_tests PRIVATE test_support GTest::gtest_main)

# Only one file learns the command's path, so the others compile to the same object in every clone.
set_source_files_properties(support/command.cpp PROPERTIES COMPILE_DEFINITIONS TRUEUP_COMMAND="$<TARGET_FILE:trueup>")
add_dependencies(test_support trueup)

# The Python tests run it.
add_executable(release_program release/program.cpp)
set_target_properties(release_program PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(release_program PRIVATE trueup::trueup)

gtest_discover_tests(trueup_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
