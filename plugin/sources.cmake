# What both ways to build the styles share: as a library of their own, and inside LAMMPS's tree.
set(condnet_style_sources atom_structure.cpp box_follower.cpp compute_condnet.cpp device_arrays.cpp
                          fix_condnet.cpp fix_condnet_heat.cpp heat_keywords.cpp held_bonds.cpp pair_style.cpp
                          references.cpp common_style.cpp step_order.cpp written_series.cpp)
set(condnet_adapter_sources adapter.c snapshot.c snapshot_lists.c snapshot_shapes.c)
list(TRANSFORM condnet_style_sources PREPEND ${CMAKE_CURRENT_LIST_DIR}/)
list(TRANSFORM condnet_adapter_sources PREPEND ${CMAKE_CURRENT_LIST_DIR}/)

# The C wrapper of the MPI whose C++ wrapper is `mpicxx`, or nothing.
function(condnet_mpicc_beside out mpicxx)
  set(${out} "" PARENT_SCOPE)
  if(mpicxx MATCHES "^(.*/mpi[^/]*)(cxx|c\\+\\+|CC|cpc)([^/]*)$")
    set(${out} "${CMAKE_MATCH_1}cc${CMAKE_MATCH_3}" PARENT_SCOPE)
  endif()
endfunction()
