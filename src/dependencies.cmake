# The libraries behind condnet_core. Each optional one sets CONDNET_HAVE_<NAME> to 1 or 0.
set(backends klu cholmod)

find_path(SUITESPARSE_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(KLU_LIBRARY klu REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
target_include_directories(condnet_core SYSTEM PUBLIC ${SUITESPARSE_INCLUDE_DIR})
target_link_libraries(condnet_core PUBLIC ${KLU_LIBRARY} ${CHOLMOD_LIBRARY})

macro(condnet_backend name found)
  string(TOUPPER ${name} upper)
  if(${found})
    list(APPEND backends ${name})
    target_compile_definitions(condnet_core PUBLIC CONDNET_HAVE_${upper}=1)
    target_link_libraries(condnet_core PUBLIC ${ARGN})
  else()
    message(STATUS "condnet: building without ${name}")
    target_compile_definitions(condnet_core PUBLIC CONDNET_HAVE_${upper}=0)
  endif()
endmacro()

find_package(MPI COMPONENTS C)
condnet_backend(mpi MPI_C_FOUND MPI::MPI_C)

find_package(OpenMP COMPONENTS C)
condnet_backend(openmp OpenMP_C_FOUND OpenMP::OpenMP_C)

find_path(HYPRE_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre)
find_library(HYPRE_LIBRARY HYPRE)
if(MPI_C_FOUND AND HYPRE_INCLUDE_DIR AND HYPRE_LIBRARY)
  set(hypre_found TRUE)
  target_include_directories(condnet_core SYSTEM PUBLIC ${HYPRE_INCLUDE_DIR})
endif()
condnet_backend(hypre hypre_found ${HYPRE_LIBRARY})

find_path(VTK_INCLUDE_DIR vtkXMLWriterC.h PATH_SUFFIXES paraview-5.11)
if(VTK_INCLUDE_DIR)
  set(vtk_libraries)
  foreach(module IOXML IOLegacy CommonDataModel CommonExecutionModel CommonCore sys)
    find_library(VTK_${module}_LIBRARY vtk${module}-pv5.11)
    list(APPEND vtk_libraries ${VTK_${module}_LIBRARY})
  endforeach()
  target_include_directories(condnet_core SYSTEM PUBLIC ${VTK_INCLUDE_DIR})
  file(GLOB_RECURSE vtk_shells CONFIGURE_DEPENDS readers/*.cpp output/*.cpp)
  target_sources(condnet_core PRIVATE ${vtk_shells})
endif()
condnet_backend(vtk VTK_INCLUDE_DIR ${vtk_libraries})

find_package(LibArchive)
condnet_backend(libarchive LibArchive_FOUND LibArchive::LibArchive)

list(JOIN backends " " backends)
set_source_files_properties(base/version.c PROPERTIES
                            COMPILE_DEFINITIONS CONDNET_BACKENDS="${backends}")
