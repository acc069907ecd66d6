# Joins three.js with each page's files. Sets page_source and served_page_source to C++ files that hold the pages.
find_file(TRUEUP_THREE_JS three.min.js PATHS /usr/share/javascript/three ${PROJECT_SOURCE_DIR}/node_modules/three/build
  DOC "three.js r111, as a plain script" NO_CACHE)
if(NOT TRUEUP_THREE_JS)
  message(FATAL_ERROR "three.js was not found. Install libjs-three, run 'npm ci', or set TRUEUP_THREE_JS to three.min.js.")
endif()

function(read_joined variable)
  set(joined)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  foreach(path IN LISTS ARGN)
    file(READ ${path} text)
    string(APPEND joined "${text}")
  endforeach()
  set(${variable} "${joined}" PARENT_SCOPE)
endfunction()

# Both pages have the report's view and style, and then their own.
function(embed_page source)
  cmake_parse_arguments(PARSE_ARGV 1 own "" "FOLDER;HEADER;CONSTANT" "SCRIPTS;STYLES")
  set(shared ${PROJECT_SOURCE_DIR}/src/report/page)
  set(scripts format.js colours.js orbit.js model.js viewer.js tables.js part_view.js)
  list(TRANSFORM scripts PREPEND ${shared}/)
  list(TRANSFORM own_SCRIPTS PREPEND ${own_FOLDER}/)
  list(TRANSFORM own_STYLES PREPEND ${own_FOLDER}/)
  read_joined(script ${scripts} ${own_SCRIPTS})
  read_joined(style ${shared}/page.css ${own_STYLES})
  read_joined(view ${shared}/view.html)
  read_joined(three ${TRUEUP_THREE_JS})
  read_joined(page ${own_FOLDER}/page.html)
  string(CONFIGURE "${page}" page @ONLY)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include "@own_HEADER@"
static const char kText[] = R"trueup(@page@)trueup";
const std::string_view @own_CONSTANT@(kText, sizeof kText - 1);
]])
  set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()

set(page_source ${PROJECT_BINARY_DIR}/page_template.cpp)
embed_page(${page_source} FOLDER ${PROJECT_SOURCE_DIR}/src/report/page SCRIPTS main.js
  HEADER report/page.hpp CONSTANT trueup::report::kPageTemplate)
set(served_page_source ${PROJECT_BINARY_DIR}/served_page.cpp)
embed_page(${served_page_source} FOLDER ${PROJECT_SOURCE_DIR}/cli/serve/page
  SCRIPTS server.js intent.js controls.js app.js STYLES app.css
  HEADER serve/routes.hpp CONSTANT trueup::cli::serve::kPage)
