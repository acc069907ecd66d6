cmake_minimum_required(VERSION 3.25)
project(trueup VERSION 0.1.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_path(OCCT_INCLUDE_DIR gp_Pnt.hxx PATH_SUFFIXES opencascade REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(trueup ${sources})
target_include_directories(trueup PUBLIC include PRIVATE src)
target_include_directories(trueup SYSTEM PRIVATE ${OCCT_INCLUDE_DIR})
target_compile_options(trueup PRIVATE -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno)
target_link_libraries(trueup PRIVATE Eigen3::Eigen fmt::fmt TBB::tbb
  TKernel TKMath TKG2d TKG3d TKGeomBase TKBRep TKGeomAlgo TKTopAlgo TKShHealing TKXSBase TKSTEPBase TKSTEP)
