cmake_minimum_required(VERSION 3.20)
file(STRINGS shared/version.h version_line REGEX "define FSI_VERSION")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(fsirom VERSION ${version} LANGUAGES C
  DESCRIPTION "Fluid-structure interaction and stable reduced-order models")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
option(FSIROM_WERROR "Treat warnings as errors" OFF)
option(FSIROM_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(OpenMP REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FSIROM_DEPS REQUIRED IMPORTED_TARGET
  fftw3 openblas lapacke netcdf hdf5 inih jansson matio lua5.4 gsl libpng)

add_library(fsirom_settings INTERFACE)
target_include_directories(fsirom_settings INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_definitions(fsirom_settings INTERFACE _GNU_SOURCE)
# Strict C11 turns fused multiply-adds off, and errno keeps square roots from being vectorised.
target_compile_options(fsirom_settings INTERFACE
  -Wall -Wextra -Wpedantic -Wconversion -Wshadow -ffp-contract=fast -fno-math-errno
  $<$<BOOL:${FSIROM_WERROR}>:-Werror>)
target_link_libraries(fsirom_settings INTERFACE PkgConfig::FSIROM_DEPS OpenMP::OpenMP_C m)
if(FSIROM_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_compile_options(fsirom_settings INTERFACE ${sanitizers} -fno-omit-frame-pointer)
  target_link_options(fsirom_settings INTERFACE ${sanitizers})
endif()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS shared/*.c ib2d/*.c rom/*.c postproc/*.c)
add_library(fsirom_core STATIC ${core_sources})
target_link_libraries(fsirom_core PUBLIC fsirom_settings)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS cli/*.c)
list(FILTER cli_sources EXCLUDE REGEX "/cli/main.c$")
add_library(fsirom_cli STATIC ${cli_sources})
target_link_libraries(fsirom_cli PUBLIC fsirom_core)
add_executable(fsirom cli/main.c)
target_link_libraries(fsirom PRIVATE fsirom_cli)

option(FSIROM_TESTS "Build the tests and the benchmark" OFF)
if(FSIROM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
