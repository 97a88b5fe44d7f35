include(register.cmake)

# Each unit/test_NAME.c is one cmocka program, and unit/test_mpi_NAME.c runs on several rank counts.
# The other files there are shared by all.
find_library(CMOCKA_LIBRARY cmocka REQUIRED)
file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
file(GLOB unit_support CONFIGURE_DEPENDS unit/*.c)
list(FILTER unit_support EXCLUDE REGEX "/test_[^/]*$")
add_library(unit_support STATIC ${unit_support} ${PROJECT_SOURCE_DIR}/src/base/error.c)
target_link_libraries(unit_support PUBLIC condnet_core ${CMOCKA_LIBRARY})
target_compile_definitions(unit_support PUBLIC CONDNET_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
foreach(source ${unit_tests})
  condnet_unit_test(${source})
endforeach()

file(GLOB e2e_tests CONFIGURE_DEPENDS e2e/test_*.py)
foreach(source ${e2e_tests})
  condnet_e2e_test(${source})
endforeach()

add_subdirectory(fit)

# What single tests need besides. Each unit test is a target named after its file.

# These gain nothing from an instrumented build: they make their own, or run the benchmark's.
set_tests_properties(e2e.test_package e2e.test_benchmark PROPERTIES LABELS optimised COST 100)
# These spend their time in long solves or in ParaView. Smaller tests take the same code through the
# sanitizers.
set_tests_properties(
  e2e.test_paraview e2e.test_docs e2e.test_grid e2e.test_grid_graded e2e.test_continuum
  e2e.test_electrode e2e.test_coatings e2e.test_python_defaults e2e.test_grid_limits
  e2e.test_python_grid_results e2e.test_lammps_defaults unit.test_grid_memory unit.test_radiation
  PROPERTIES LABELS optimised COST 60)
# ParaView cannot load an instrumented library, nor can the fit or a test that mixes Python and
# the command.
set_tests_properties(e2e.test_paraview_filter e2e.test_fit e2e.test_generate_random
                     PROPERTIES LABELS optimised)

# The fuzz targets: replayed by a unit test, and linked with libFuzzer by fuzz/run.sh.
set(fuzz_sources fuzz/targets.c fuzz/study_resume.c
                 ../src/cli/study/folder.c ../src/cli/study/plan.c ../src/cli/study/row.c)
target_sources(test_fuzz_inputs PRIVATE ${fuzz_sources})
add_executable(condnet_fuzz EXCLUDE_FROM_ALL fuzz/main.c ${fuzz_sources})
target_link_libraries(condnet_fuzz PRIVATE condnet_core)
target_link_options(condnet_fuzz PRIVATE -fsanitize=fuzzer,address,undefined)
set_target_properties(condnet_fuzz PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_options(test_allocation PRIVATE
                    LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc,--wrap=free)
find_library(SUITESPARSE_CONFIG_LIBRARY suitesparseconfig REQUIRED)
target_link_libraries(test_allocation PRIVATE ${SUITESPARSE_CONFIG_LIBRARY})
target_link_options(test_generator_memory PRIVATE
                    LINKER:--wrap=malloc,--wrap=calloc,--wrap=free,--wrap=cn_arena_take)

# test_reader makes allocations fail, and needs a locale with a decimal comma; without one it skips.
target_link_options(test_reader PRIVATE
                    LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup,--wrap=strndup)
set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
target_compile_definitions(test_reader PRIVATE CONDNET_LOCALES="${locales}")
if(NOT EXISTS ${locales}/de_DE/LC_NUMERIC)
  file(MAKE_DIRECTORY ${locales})
  execute_process(COMMAND localedef -i de_DE -f ISO-8859-1 ${locales}/de_DE OUTPUT_QUIET ERROR_QUIET)
endif()

target_link_options(test_recorder PRIVATE LINKER:--wrap=calloc)
target_compile_definitions(test_recorder PRIVATE CONDNET_LOCALES="${locales}")

if(TARGET test_mpi_allocation)
  target_link_options(test_mpi_allocation PRIVATE LINKER:--wrap=malloc)
  target_link_options(test_mpi_reader PRIVATE LINKER:--wrap=read,--wrap=pread)
endif()
