find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

pybind11_add_module(_core NO_EXTRAS bindings/module.cpp bindings/interruptible.cpp)
target_compile_definitions(_core PRIVATE TRUEUP_VERSION="${PROJECT_VERSION}")
target_link_libraries(_core PRIVATE trueup::trueup Threads::Threads)
# Another module in the process may bring another OpenCASCADE, whose inline functions must not replace ours.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)

if(SKBUILD)
  install(TARGETS _core DESTINATION trueup)
  install(TARGETS trueup ${command_modules} DESTINATION trueup/bin)
  install(FILES trueup_command.py DESTINATION .)
endif()
