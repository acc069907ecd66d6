# Designated initializers may leave fields at their defaults.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers -fno-math-errno)

# The library can be linked into a shared one, at no cost to its calls.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)

# GCC 12 sees an overlap in every `"text" + std::string` (GCC bug 105329).
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)
endif()

# Each shared library costs time at every start.
if(LINUX)
  add_link_options(LINKER:--as-needed)
endif()

option(TRUEUP_CCACHE "Compile through ccache where it is installed" OFF)
if(TRUEUP_CCACHE)
  find_program(CCACHE ccache)
  if(CCACHE)
    # With a base directory, clones in different folders share their results.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
  endif()
endif()
