# Defines OCCT::<toolkit> for each component. OpenCASCADE's own package file asks for all of its modules,
# the viewer included.
find_path(OCCT_INCLUDE_DIR gp_Pnt.hxx PATH_SUFFIXES opencascade)

# Components go by their names in 7.6. Version 7.8 gathered each file format's toolkits in one, such as TKDESTEP.
foreach(toolkit IN LISTS OCCT_FIND_COMPONENTS)
  string(REGEX REPLACE "^TK(XDE)?(STEP|IGES|STL).*" "TKDE\\2" newer_name ${toolkit})
  find_library(OCCT_${toolkit}_LIBRARY NAMES ${toolkit} ${newer_name} NAMES_PER_DIR)
  mark_as_advanced(OCCT_${toolkit}_LIBRARY)
  if(OCCT_INCLUDE_DIR AND OCCT_${toolkit}_LIBRARY)
    set(OCCT_${toolkit}_FOUND TRUE)
    if(NOT TARGET OCCT::${toolkit})
      add_library(OCCT::${toolkit} UNKNOWN IMPORTED)
      set_target_properties(OCCT::${toolkit} PROPERTIES
        IMPORTED_LOCATION ${OCCT_${toolkit}_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${OCCT_INCLUDE_DIR})
    endif()
  endif()
endforeach()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(OCCT REQUIRED_VARS OCCT_INCLUDE_DIR HANDLE_COMPONENTS)
