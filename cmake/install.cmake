# What `cmake --install` and the Debian package deliver. Every path is relative to the prefix.
include(CMakePackageConfigHelpers)
set(generated ${PROJECT_BINARY_DIR}/generated)
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/fsirom)

install(TARGETS fsirom)
install(TARGETS fsirom-worker DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/fsirom)
install(TARGETS fsirom_library EXPORT fsirom INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT fsirom NAMESPACE fsirom:: FILE fsiromConfig.cmake DESTINATION ${cmake_folder})
write_basic_package_version_file(${generated}/fsiromConfigVersion.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES ${generated}/fsiromConfigVersion.cmake DESTINATION ${cmake_folder})

file(RELATIVE_PATH include_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/fsirom.pc.in ${generated}/fsirom.pc @ONLY)
install(FILES ${generated}/fsirom.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(DIRECTORY cases DESTINATION ${CMAKE_INSTALL_DATADIR}/fsirom)
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})

if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(TARGET fsirom POST_BUILD
    COMMAND fsirom help man > ${generated}/fsirom.1
    COMMAND fsirom help completion > ${generated}/fsirom.bash)
  install(FILES ${generated}/fsirom.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${generated}/fsirom.bash RENAME fsirom
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The fsirom developers" CACHE STRING "Maintainer of the Debian package")
set(CPACK_PACKAGE_DESCRIPTION "An immersed-boundary Navier-Stokes solver that runs IB2d's cases,
and a trainer of reduced models that are stable by construction.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS fonts-dejavu-core)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS python3-numpy)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "openmpi-bin, octave, ffmpeg")
include(CPack)
