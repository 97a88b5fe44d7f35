# Finds a hypre that was built for the MPI in use. Two MPIs in one process would crash it.
include(CheckCSourceCompiles)

# The MPI libraries that the shared libraries in ARGN name under `tag`, NEEDED or SONAME.
function(condnet_mpi_names result tag)
  execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${ARGN} OUTPUT_VARIABLE headers ERROR_QUIET)
  string(REGEX MATCHALL "${tag} +libmpi(ch|_abi)?\\.so[.0-9]*" names "${headers}")
  list(TRANSFORM names REPLACE "${tag} +" "")
  set(${result} "${names}" PARENT_SCOPE)
endfunction()

# Defines the target condnet_hypre, or sets `remedy` to the reason why not.
function(condnet_find_hypre remedy)
  find_path(HYPRE_INCLUDE_DIR HYPRE.h HINTS ${HYPRE_ROOT} PATH_SUFFIXES hypre include include/hypre)
  find_library(HYPRE_LIBRARY HYPRE HINTS ${HYPRE_ROOT} PATH_SUFFIXES lib lib64)
  if(NOT CONDNET_HAVE_MPI)
    set(${remedy} "hypre needs MPI" PARENT_SCOPE)
    return()
  elseif(NOT (HYPRE_INCLUDE_DIR AND HYPRE_LIBRARY))
    set(${remedy} "install libhypre-dev, or set HYPRE_ROOT" PARENT_SCOPE)
    return()
  endif()

  condnet_mpi_names(needed NEEDED ${HYPRE_LIBRARY})
  condnet_mpi_names(offered SONAME ${MPI_C_LIBRARIES})
  if(needed AND offered AND NOT needed IN_LIST offered)
    set(${remedy} "${HYPRE_LIBRARY} is for ${needed}, and this build for ${offered}" PARENT_SCOPE)
    return()
  endif()

  set(CMAKE_REQUIRED_QUIET ON)
  set(CMAKE_REQUIRED_INCLUDES ${HYPRE_INCLUDE_DIR})
  set(CMAKE_REQUIRED_LIBRARIES ${HYPRE_LIBRARY} MPI::MPI_C m)
  string(MD5 key "${HYPRE_LIBRARY};${MPI_C_LIBRARIES}")
  check_c_source_compiles([[
    #include <HYPRE_parcsr_ls.h>
    #if defined(HYPRE_SEQUENTIAL) || defined(HYPRE_SINGLE) || defined(HYPRE_COMPLEX)
    #error
    #endif
    int main(void) { HYPRE_Solver s; return HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, &s); }
  ]] CONDNET_HYPRE_LINKS_${key})
  if(NOT CONDNET_HYPRE_LINKS_${key})
    set(${remedy} "${HYPRE_LIBRARY} is not a double-precision build for this MPI" PARENT_SCOPE)
    return()
  endif()

  add_library(condnet_hypre INTERFACE IMPORTED GLOBAL)
  target_include_directories(condnet_hypre INTERFACE ${HYPRE_INCLUDE_DIR})
  target_link_libraries(condnet_hypre INTERFACE ${HYPRE_LIBRARY})
endfunction()
