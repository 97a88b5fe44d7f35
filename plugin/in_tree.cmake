# Compiles fix condnet and compute condnet into the lmp of a LAMMPS source tree, which is not changed:
#   cmake -S LAMMPS/cmake -B FOLDER -DCMAKE_PROJECT_lammps_INCLUDE=CONDNET/plugin/in_tree.cmake ...
# CMake reads this file just after LAMMPS's project(), before any of its options and targets exist.
if(CMAKE_VERSION VERSION_LESS 3.19)
  message(FATAL_ERROR "condnet: building into a LAMMPS source tree needs CMake 3.19")
endif()
enable_language(C)
set(CONDNET_PLUGIN_DIR ${CMAKE_CURRENT_LIST_DIR})
include(${CONDNET_PLUGIN_DIR}/sources.cmake)

# The library, with the MPI that LAMMPS is about to find.
function(condnet_add_library)
  if(NOT DEFINED BUILD_MPI OR BUILD_MPI)
    set(MPI_CXX_SKIP_MPICXX TRUE)
    find_package(MPI QUIET COMPONENTS CXX)
    condnet_mpicc_beside(mpicc "${MPI_CXX_COMPILER}")
    if(EXISTS "${mpicc}")
      set(MPI_C_COMPILER "${mpicc}" CACHE FILEPATH "The MPI of the LAMMPS host")
    endif()
  endif()
  if(NOT MPI_CXX_FOUND)
    set(CMAKE_DISABLE_FIND_PACKAGE_MPI TRUE)
  endif()
  set(CONDNET_LAMMPS OFF CACHE STRING "The styles go into this tree's own lmp" FORCE)
  add_subdirectory(${CONDNET_PLUGIN_DIR}/.. ${CMAKE_BINARY_DIR}/condnet EXCLUDE_FROM_ALL)
endfunction()

# A header by which LAMMPS finds a style, in the folder of those that it generates itself. So no
# flag of LAMMPS changes, and an existing build folder compiles only a few of its files again.
function(condnet_announce KIND Kind style Class file)
  set(header ${CMAKE_BINARY_DIR}/styles/${file}_style.h)
  file(CONFIGURE OUTPUT ${header} @ONLY CONTENT [[
#ifdef @KIND@_CLASS
@Kind@Style(@style@,@Class@);
#else
#include "@CONDNET_PLUGIN_DIR@/@file@.h"
#endif
]])
  set_property(GLOBAL APPEND PROPERTY ${KIND} ${header})
endfunction()

function(condnet_add_styles)
  if(BUILD_MPI AND NOT CONDNET_HAVE_MPI)
    message(FATAL_ERROR "condnet: LAMMPS has an MPI, but no C compiler for it: set MPI_C_COMPILER")
  elseif(BUILD_MPI AND MPI_C_HEADER_DIR AND MPI_CXX_HEADER_DIR
         AND NOT MPI_C_HEADER_DIR STREQUAL MPI_CXX_HEADER_DIR)
    message(FATAL_ERROR "condnet: LAMMPS has the MPI in ${MPI_CXX_HEADER_DIR}, and C that in "
                        "${MPI_C_HEADER_DIR}: set MPI_C_COMPILER in a new build folder")
  endif()
  add_library(condnet_adapter STATIC ${condnet_adapter_sources})
  set_target_properties(condnet_adapter PROPERTIES C_STANDARD 11 POSITION_INDEPENDENT_CODE ON)
  target_include_directories(condnet_adapter PRIVATE ${LAMMPS_SOURCE_DIR} ${CMAKE_BINARY_DIR}/styles)
  target_link_libraries(condnet_adapter INTERFACE $<LINK_ONLY:condnet_core>)
  target_sources(lammps PRIVATE ${condnet_style_sources})
  target_link_libraries(lammps PRIVATE $<BUILD_INTERFACE:condnet_adapter>)
  message(STATUS "condnet: fix condnet and compute condnet are built into this LAMMPS")
endfunction()

condnet_add_library()
configure_file(${CONDNET_PLUGIN_DIR}/../src/condnet.h ${CMAKE_BINARY_DIR}/styles/condnet.h COPYONLY)
condnet_announce(FIX Fix condnet FixCondnet fix_condnet)
condnet_announce(FIX Fix condnet/heat FixCondnetHeat fix_condnet_heat)
condnet_announce(COMPUTE Compute condnet ComputeCondnet compute_condnet)
cmake_language(DEFER CALL condnet_add_styles)
