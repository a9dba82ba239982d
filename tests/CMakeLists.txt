pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB unit_tests CONFIGURE_DEPENDS */test_*.c)
if(FSIROM_SANITIZE) # the sanitizers own the allocator that this test watches
  list(FILTER unit_tests EXCLUDE REGEX allocate_nothing)
endif()
foreach(source ${unit_tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE fsirom_core fsirom::fsirom PkgConfig::CMOCKA)
  add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT OMP_NUM_THREADS=1)
endforeach()

foreach(name eight_ffts gradient)
  add_executable(${name} bench/${name}.c)
  target_link_libraries(${name} PRIVATE fsirom_core)
endforeach()

add_executable(starved cli/starved.c)
target_link_libraries(starved PRIVATE fsirom_cli)
target_link_options(starved PRIVATE -Wl,--wrap=calloc,--wrap=free)

# With FSIROM_LIBFUZZER this is the fuzzer; otherwise it replays the corpus.
add_executable(fuzz fuzz/driver.c fuzz/targets.c)
target_link_libraries(fuzz PRIVATE fsirom_cli)
if(FSIROM_LIBFUZZER)
  target_compile_definitions(fuzz PRIVATE FSI_LIBFUZZER)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
endif()
file(GLOB corpora CONFIGURE_DEPENDS fuzz/corpus/*)
foreach(corpus ${corpora})
  get_filename_component(name ${corpus} NAME)
  file(GLOB inputs CONFIGURE_DEPENDS ${corpus}/*)
  add_test(NAME replay_${name} COMMAND fuzz ${name} ${inputs})
endforeach()

# The sanitizers slow the long numerical runs tenfold, and shorter tests cover the same code.
if(FSIROM_SANITIZE)
  set(selection -m "not slow")
  set(marker FSIROM_SANITIZED=1
    LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp:print_suppressions=0)
endif()
# Tests that share a costly fixture have one xdist_group, so that only one process makes it.
add_test(NAME pytest WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMAND /usr/bin/python3 -B -m pytest -q -rs -n auto --dist loadgroup -p no:cacheprovider
    ${selection})
set_tests_properties(pytest PROPERTIES COST 1000 # it starts first, and the others run beside it
  ENVIRONMENT "FSIROM=$<TARGET_FILE:fsirom>;PYTHONUTF8=1;LC_ALL=C.UTF-8;${marker}")
