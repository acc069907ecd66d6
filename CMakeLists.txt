cmake_minimum_required(VERSION 3.25)
project(trueup VERSION 0.1.0 LANGUAGES CXX)

option(TRUEUP_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(TRUEUP_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(TRUEUP_BUILD_FUZZER "Build the fuzzer; see the preset" OFF)
option(TRUEUP_BUILD_PYTHON "Build the Python module" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Page.cmake)

# The command takes the target name `trueup`; the library is known as trueup::trueup.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp)
add_library(trueup_library STATIC ${library_sources} ${page_source})
add_library(trueup::trueup ALIAS trueup_library)
set_target_properties(trueup_library PROPERTIES OUTPUT_NAME trueup EXPORT_NAME trueup POSITION_INDEPENDENT_CODE ON)
target_compile_features(trueup_library PUBLIC cxx_std_20)
target_include_directories(trueup_library
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE src)
target_link_libraries(trueup_library PRIVATE ${linked_dependencies} "$<BUILD_INTERFACE:${header_dependencies}>")

file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS cli/*.cpp)
list(FILTER command_sources EXCLUDE REGEX "/cli/modules/[a-z_]+_module.cpp$")
add_executable(trueup ${command_sources} ${served_page_source})
target_compile_definitions(trueup PRIVATE TRUEUP_VERSION="${PROJECT_VERSION}")
target_include_directories(trueup PRIVATE cli)
target_link_libraries(trueup PRIVATE
  trueup::trueup Boost::headers CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json Threads::Threads ${CMAKE_DL_LIBS})

# The command loads OpenCASCADE and libzip only when it needs them, through these: see cli/modules/functions.hpp.
set(command_modules trueup_audit trueup_exchange trueup_zip)
foreach(module IN LISTS command_modules)
  string(REPLACE trueup_ "" job ${module})
  add_library(${module} MODULE cli/modules/${job}_module.cpp cli/modules/threads_in_module.cpp)
  target_include_directories(${module} PRIVATE cli src)
  target_link_libraries(${module} PRIVATE trueup::trueup)
  target_link_options(${module} PRIVATE LINKER:--exclude-libs,ALL)
endforeach()
add_dependencies(trueup ${command_modules})
set_source_files_properties(cli/memory.cpp cli/modules/load.cpp PROPERTIES INCLUDE_DIRECTORIES ${PROJECT_SOURCE_DIR}/src)
# CMake would leave room in the run path with an empty entry, which has the loader search the working folder.
set_target_properties(trueup PROPERTIES BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)

if(TRUEUP_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(bench)
endif()
if(TRUEUP_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(TRUEUP_BUILD_TESTS OR TRUEUP_BUILD_FUZZER)
  add_subdirectory(fuzz)
endif()
if(TRUEUP_BUILD_PYTHON)
  add_subdirectory(python)
endif()
if(NOT SKBUILD)
  include(cmake/Install.cmake)
endif()
