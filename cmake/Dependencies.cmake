find_package(Boost REQUIRED CONFIG)
find_package(CLI11 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(FastFloat REQUIRED)
find_package(fmt REQUIRED)
find_package(LibZip MODULE REQUIRED)
find_package(nanoflann REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
find_package(Qhull REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

# What it takes to read STEP and IGES with their products, to check a solid, and to replay a history.
set(library_toolkits
  TKernel TKMath TKG2d TKG3d TKGeomBase TKBRep TKGeomAlgo TKTopAlgo TKMesh TKShHealing TKBO TKXSBase TKSTEPBase TKSTEPAttr
  TKSTEP TKIGES TKPrim TKBool TKFillet)
# What the tests and examples add, to model and tessellate their parts.
set(modelling_toolkits TKCDF TKLCAF TKXCAF TKXDESTEP TKOffset TKSTL)
if(NOT TRUEUP_BUILD_TESTS AND NOT TRUEUP_BUILD_EXAMPLES)
  set(modelling_toolkits)
endif()
find_package(OCCT MODULE REQUIRED COMPONENTS ${library_toolkits} ${modelling_toolkits})
list(TRANSFORM library_toolkits PREPEND OCCT:: OUTPUT_VARIABLE occt_library)
list(TRANSFORM modelling_toolkits PREPEND OCCT:: OUTPUT_VARIABLE occt_modelling)

# Users of the installed library need only the second list.
set(header_dependencies Eigen3::Eigen FastFloat::fast_float nanoflann::nanoflann nlohmann_json::nlohmann_json)
set(linked_dependencies fmt::fmt LibZip::zip pugixml::pugixml Qhull::qhull_r Threads::Threads ZLIB::ZLIB ${occt_library})
