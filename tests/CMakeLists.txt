find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER test_sources EXCLUDE REGEX "/release/program.cpp$")
add_executable(trueup_tests ${test_sources})
set_target_properties(trueup_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(trueup_tests PRIVATE ${PROJECT_SOURCE_DIR}/src ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(trueup_tests PRIVATE
  trueup::trueup GTest::gtest_main ${header_dependencies} ${linked_dependencies} ${occt_modelling})
# Test bodies take far longer to optimise than to run.
target_compile_options(trueup_tests PRIVATE -O1)

# Only one file learns the command's path, so the others compile to the same object in every clone.
set_source_files_properties(support/command.cpp PROPERTIES COMPILE_DEFINITIONS TRUEUP_COMMAND="$<TARGET_FILE:trueup>")
add_dependencies(trueup_tests trueup)

# The Python tests run it.
add_executable(release_program release/program.cpp)
set_target_properties(release_program PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(release_program PRIVATE trueup::trueup)

gtest_discover_tests(trueup_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
