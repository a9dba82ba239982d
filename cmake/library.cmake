# api/: an archive for the programs, the shared library, and the worker that does its jobs.
file(GLOB_RECURSE api_sources CONFIGURE_DEPENDS api/*.c)
list(FILTER api_sources EXCLUDE REGEX "/api/worker/main.c$")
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

add_executable(fsirom-worker api/worker/main.c)
target_link_libraries(fsirom-worker PRIVATE fsirom_api)
add_dependencies(fsirom_library fsirom-worker)
if(CMAKE_LIBRARY_OUTPUT_DIRECTORY)
  set_target_properties(fsirom-worker PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY})
endif()

# The program, the library and the worker find the other files from their own places.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/cases ${PROJECT_BINARY_DIR}/cases SYMBOLIC)
function(define_relative_path name from to)
  file(RELATIVE_PATH path ${from} ${to})
  set_property(SOURCE api/cases/installation.c APPEND PROPERTY COMPILE_DEFINITIONS ${name}="${path}")
endfunction()
set(installed_cases ${CMAKE_INSTALL_FULL_DATADIR}/fsirom/cases)
set(worker_folder ${CMAKE_INSTALL_FULL_LIBEXECDIR}/fsirom)
define_relative_path(FSI_CASES_FROM_PROGRAM ${CMAKE_INSTALL_FULL_BINDIR} ${installed_cases})
define_relative_path(FSI_CASES_FROM_LIBRARY ${CMAKE_INSTALL_FULL_LIBDIR} ${installed_cases})
define_relative_path(FSI_CASES_FROM_WORKER ${worker_folder} ${installed_cases})
define_relative_path(FSI_WORKER_FROM_LIBRARY ${CMAKE_INSTALL_FULL_LIBDIR}
  ${worker_folder}/fsirom-worker)
