include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/trueup)

install(TARGETS trueup)
install(TARGETS trueup_library EXPORT trueupTargets)
install(DIRECTORY include/trueup TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)
install(EXPORT trueupTargets NAMESPACE trueup:: DESTINATION ${package_folder})

configure_file(cmake/trueupConfig.cmake.in trueupConfig.cmake @ONLY)
write_basic_package_version_file(trueupConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/trueupConfig.cmake ${PROJECT_BINARY_DIR}/trueupConfigVersion.cmake
  cmake/FindLibZip.cmake cmake/FindOCCT.cmake
  DESTINATION ${package_folder})
