cmake_minimum_required(VERSION 3.20)
file(STRINGS shared/version.h version_line REGEX "define FSI_VERSION")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(fsirom VERSION ${version} LANGUAGES C
  DESCRIPTION "Fluid-structure interaction and stable reduced-order models")

include(GNUInstallDirs)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
if(is_top_level AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
option(FSIROM_MPI "Let sweeps run under mpirun, if MPI is found" ON)
option(FSIROM_INSTALL "Add the rules for installing and packaging" ${is_top_level})
option(FSIROM_TESTS "Build the tests, the examples and the benchmark" OFF)
option(FSIROM_WERROR "Treat warnings as errors" OFF)
option(FSIROM_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FSIROM_DEPS REQUIRED IMPORTED_TARGET
  fftw3 openblas lapacke netcdf hdf5 inih jansson matio lua5.4 gsl libpng libzip expat cairo)
find_library(FSIROM_CHOLMOD cholmod REQUIRED)
find_library(FSIROM_GIF gif REQUIRED)

add_library(fsirom_settings INTERFACE)
target_include_directories(fsirom_settings INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_definitions(fsirom_settings INTERFACE _GNU_SOURCE)
# Strict C11 turns fused multiply-adds off, and errno keeps square roots from being vectorised.
target_compile_options(fsirom_settings INTERFACE
  -Wall -Wextra -Wpedantic -Wconversion -Wshadow -ffp-contract=fast -fno-math-errno
  $<$<BOOL:${FSIROM_WERROR}>:-Werror> $<$<CONFIG:>:-O3>)
target_link_libraries(fsirom_settings INTERFACE PkgConfig::FSIROM_DEPS ${FSIROM_CHOLMOD}
  ${FSIROM_GIF} OpenMP::OpenMP_C m)
if(FSIROM_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_compile_options(fsirom_settings INTERFACE ${sanitizers} -fno-omit-frame-pointer)
  target_link_options(fsirom_settings INTERFACE ${sanitizers})
endif()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS shared/*.c ib2d/*.c rom/*.c postproc/*.c)
add_library(fsirom_core STATIC ${core_sources})
target_link_libraries(fsirom_core PUBLIC fsirom_settings)

# The bytes of a text, as the elements of a C array.
function(read_bytes text variable)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${text})
  file(READ ${text} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  set(${variable} "${bytes}" PARENT_SCOPE)
endfunction()

# The sources that exported models are made of, as the rows of a table in rom/export/sources.c.
file(GLOB exported_sources RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS
  rom/export/*.in shared/energy/*.[ch]
  rom/dissipative/terms/damping.c rom/dissipative/terms/leak.c rom/dissipative/terms/fields.h
  rom/readout/model/model.h rom/readout/model/step.h rom/readout/model/encode.h)
set(rows "")
foreach(text ${exported_sources})
  read_bytes(${text} bytes)
  string(APPEND rows "{\"${text}\", (const unsigned char[]){${bytes}0}},\n")
endforeach()
file(CONFIGURE OUTPUT generated/exported_sources.h CONTENT "${rows}")

# Other texts that the program writes out: NAME.h for each NAME.
foreach(text ib2d/hooks/external/bridge.m ib2d/hooks/external/textscan.m ib2d/hooks/external/bridge.py
    ib2d/hooks/external/pass_Back_Data_For_Restart.m ib2d/hooks/lua/iterators.lua
    postproc/report/page.css postproc/report/player.js)
  get_filename_component(name ${text} NAME)
  read_bytes(${text} bytes)
  file(CONFIGURE OUTPUT generated/${name}.h CONTENT "${bytes}")
endforeach()
target_include_directories(fsirom_core PRIVATE ${PROJECT_BINARY_DIR}/generated)

include(cmake/library.cmake)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS cli/*.c)
list(FILTER cli_sources EXCLUDE REGEX "/cli/main.c$")
add_library(fsirom_cli STATIC ${cli_sources})
target_link_libraries(fsirom_cli PUBLIC fsirom_api)
add_executable(fsirom cli/main.c)
target_link_libraries(fsirom PRIVATE fsirom_cli)

if(FSIROM_MPI)
  find_package(MPI COMPONENTS C)
endif()
if(FSIROM_MPI AND MPI_C_FOUND)
  target_compile_definitions(fsirom_cli PRIVATE FSI_WITH_MPI)
  target_link_libraries(fsirom_cli PRIVATE MPI::MPI_C Threads::Threads)
endif()

include(cmake/python.cmake)
if(FSIROM_INSTALL)
  include(cmake/install.cmake)
endif()
if(FSIROM_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(examples)
  foreach(example simulate train forecast)
    target_link_libraries(${example} PRIVATE fsirom_settings)
  endforeach()
endif()
