# The Python package: in python/ of the build folder, with a link to the library.
set(package ${PROJECT_BINARY_DIR}/python/fsirom)
file(GLOB package_files CONFIGURE_DEPENDS api/python/fsirom/*.py api/python/fsirom/py.typed)
file(MAKE_DIRECTORY ${package})
foreach(source ${package_files})
  configure_file(${source} ${package}/ COPYONLY)
endforeach()
set(soname libfsirom.so.${PROJECT_VERSION_MAJOR})
file(CREATE_LINK ${PROJECT_BINARY_DIR}/${soname} ${package}/${soname} SYMBOLIC)

# Debian's Python looks in lib/python3 under /usr, but in lib/python3.N under /usr/local.
if(FSIROM_INSTALL)
  set(Python3_FIND_VIRTUALENV STANDARD)
  find_package(Python3 QUIET COMPONENTS Interpreter)
  install(CODE "
    set(python python3)
    if(CMAKE_INSTALL_PREFIX STREQUAL /usr/local AND \"${Python3_FOUND}\")
      set(python python3.${Python3_VERSION_MINOR})
    endif()
    set(files \"${package_files}\")
    file(INSTALL \${files} DESTINATION \"\${CMAKE_INSTALL_PREFIX}/lib/\${python}/dist-packages/fsirom\")")
endif()
