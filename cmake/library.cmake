# api/, as an archive for the program and as the shared library.
file(GLOB_RECURSE api_sources CONFIGURE_DEPENDS api/*.c)
add_library(fsirom_api STATIC ${api_sources})
target_link_libraries(fsirom_api PUBLIC fsirom_core)

add_library(fsirom_library SHARED
  "$<FILTER:$<TARGET_OBJECTS:fsirom_api>,EXCLUDE,fsirom_api.dir/api/(jobs|processes|run)/>")
add_library(fsirom::fsirom ALIAS fsirom_library)
set_target_properties(fsirom_library PROPERTIES OUTPUT_NAME fsirom EXPORT_NAME fsirom
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  PUBLIC_HEADER api/include/fsirom.h)
target_include_directories(fsirom_library INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/api/include>)
target_link_libraries(fsirom_library PRIVATE fsirom_api)
target_link_options(fsirom_library PRIVATE -Wl,--version-script=${PROJECT_SOURCE_DIR}/api/fsirom.map)

# The program finds the shipped cases from its own place, as built or as installed.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/cases ${PROJECT_BINARY_DIR}/cases SYMBOLIC)
file(RELATIVE_PATH data_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
target_compile_definitions(fsirom_api PUBLIC
  FSI_CASES_FROM_PROGRAM="${data_from_program}/fsirom/cases")
