# Joins three.js and the files of src/report/page into one page, and sets page_source to a C++ file that holds it.
find_file(TRUEUP_THREE_JS three.min.js PATHS /usr/share/javascript/three ${PROJECT_SOURCE_DIR}/node_modules/three/build
  DOC "three.js r111, as a plain script" NO_CACHE)
if(NOT TRUEUP_THREE_JS)
  message(FATAL_ERROR "three.js was not found. Install libjs-three, run 'npm ci', or set TRUEUP_THREE_JS to three.min.js.")
endif()

function(read_joined variable)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  foreach(path IN LISTS ARGN)
    file(READ ${path} text)
    string(APPEND joined "${text}")
  endforeach()
  set(${variable} "${joined}" PARENT_SCOPE)
endfunction()

block(PROPAGATE page_source)
  set(folder ${PROJECT_SOURCE_DIR}/src/report/page)
  set(scripts format.js colours.js orbit.js model.js viewer.js tables.js main.js)
  list(TRANSFORM scripts PREPEND ${folder}/)
  read_joined(script ${scripts})
  read_joined(style ${folder}/page.css)
  read_joined(three ${TRUEUP_THREE_JS})
  read_joined(page ${folder}/page.html)
  string(CONFIGURE "${page}" page @ONLY)
  set(page_source ${PROJECT_BINARY_DIR}/page_template.cpp)
  file(CONFIGURE OUTPUT ${page_source} @ONLY CONTENT [[
#include "report/page.hpp"
static const char kText[] = R"trueup(@page@)trueup";
const std::string_view trueup::report::kPageTemplate(kText, sizeof kText - 1);
]])
  set_source_files_properties(${page_source} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
endblock()
