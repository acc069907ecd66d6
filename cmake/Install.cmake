include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/trueup)

install(TARGETS trueup)
install(TARGETS ${command_modules} DESTINATION ${CMAKE_INSTALL_LIBDIR}/trueup)
file(RELATIVE_PATH module_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/trueup)
set_property(TARGET trueup APPEND PROPERTY INSTALL_RPATH $ORIGIN/${module_folder})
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

install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(FILES packaging/trueup.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/trueup.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME trueup)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The trueup project")
  set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "turns meshes, scans and splines back into exact solids")
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "The command, the static library and its headers.")
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libfmt-dev, libocct-data-exchange-dev, libpugixml-dev, libqhull-dev, libzip-dev, zlib1g-dev")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_STRIP_FILES ON)
  include(CPack)
endif()
