if(CONDNET_LAMMPS_SERIAL)
  target_compile_definitions(condnet_host INTERFACE CONDNET_LAMMPS_SERIAL)
else()
  find_package(MPI REQUIRED COMPONENTS C)
  target_include_directories(condnet_host SYSTEM INTERFACE ${MPI_C_INCLUDE_DIRS})
endif()
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
add_compile_options(-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=condnet/) # for LAMMPS's messages

# The library's code with none of its inner headers.
add_library(condnet_client INTERFACE)
target_link_libraries(condnet_client INTERFACE $<LINK_ONLY:condnet_core>)

# The styles and the C entry point. LAMMPS's symbols come from the process that loads them, so
# they serve a static LAMMPS too.
add_library(condnet_lammps SHARED ${condnet_style_sources} ${condnet_adapter_sources} host_check.c
                                  styles.cpp)
target_include_directories(condnet_lammps PUBLIC . ${PROJECT_BINARY_DIR}/include)
target_compile_definitions(condnet_lammps PRIVATE CONDNET_VERSION="${PROJECT_VERSION}")
target_link_libraries(condnet_lammps PRIVATE condnet_client condnet_host
                                             $<TARGET_NAME_IF_EXISTS:MPI::MPI_C>)
target_link_options(condnet_lammps PRIVATE LINKER:--exclude-libs,ALL)

# The file that LAMMPS loads. It links nothing, not even a sanitizer, so that it loads into any
# host and can refuse the wrong one.
add_library(condnetplugin MODULE host_check.c loader.c)
set_target_properties(condnetplugin PROPERTIES PREFIX ""
                      BUILD_RPATH ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}
                      INSTALL_RPATH $ORIGIN/..)
target_include_directories(condnetplugin PRIVATE ${PROJECT_BINARY_DIR}/include)
target_compile_definitions(condnetplugin PRIVATE _GNU_SOURCE)
target_compile_options(condnetplugin PRIVATE -fno-sanitize=all)
target_link_options(condnetplugin PRIVATE -fno-sanitize=all)
target_link_libraries(condnetplugin PRIVATE condnet_host ${CMAKE_DL_LIBS})
add_dependencies(condnetplugin condnet_lammps)

if(CONDNET_INSTALL)
  install(TARGETS condnet_lammps DESTINATION ${CMAKE_INSTALL_LIBDIR})
  install(TARGETS condnetplugin DESTINATION ${CMAKE_INSTALL_LIBDIR}/condnet)
  install(FILES condnet_lammps.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
endif()

if(NOT CONDNET_LAMMPS_LIBRARY)
  message(STATUS "condnet: no condnet-lmp, which needs a LAMMPS built with BUILD_SHARED_LIBS")
  return()
endif()

# What a program needs to drive LAMMPS with the styles.
add_library(condnet_driver INTERFACE)
target_link_libraries(condnet_driver INTERFACE condnet_lammps condnet_host ${CONDNET_LAMMPS_LIBRARY}
                                               $<TARGET_NAME_IF_EXISTS:MPI::MPI_C>)

add_executable(condnet_lmp launcher.cpp)
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(condnet_lmp PROPERTIES OUTPUT_NAME condnet-lmp
                                             INSTALL_RPATH $ORIGIN/${bin_to_lib})
target_link_libraries(condnet_lmp PRIVATE condnet_driver)
if(CONDNET_INSTALL)
  install(TARGETS condnet_lmp DESTINATION ${CMAKE_INSTALL_BINDIR})
endif()

if(CONDNET_TESTS AND NOT CONDNET_LAMMPS_SERIAL)
  add_executable(lammps_driver ${PROJECT_SOURCE_DIR}/examples/lammps_driver.c)
  set_target_properties(lammps_driver PROPERTIES
                        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_link_libraries(lammps_driver PRIVATE condnet_driver)
endif()
