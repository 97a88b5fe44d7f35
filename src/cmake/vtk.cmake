# Finds VTK 9, or the VTK inside ParaView, and defines the target condnet_vtk.
#
# The distributions' CMake packages for both ask for development files of libraries that condnet
# never loads, so the few modules needed are looked up directly unless VTK_DIR names a package.
set(condnet_vtk_modules IOXML IOXMLParser IOLegacy IOCore CommonExecutionModel CommonDataModel
                        CommonCore)

function(condnet_find_vtk_files libraries)
  # The headers' folder gives the libraries' suffix: vtk-9.1 has -9.1, paraview-5.11 has -pv5.11.
  set(folders)
  file(TO_CMAKE_PATH "$ENV{CMAKE_PREFIX_PATH}" prefixes)
  foreach(prefix ${VTK_ROOT} ${CMAKE_PREFIX_PATH} ${prefixes} ${CMAKE_SYSTEM_PREFIX_PATH})
    foreach(pattern vtk-9* vtk paraview*)
      file(GLOB matches ${prefix}/include/${pattern})
      list(APPEND folders ${matches})
    endforeach()
  endforeach()
  find_path(VTK_INCLUDE_DIR vtkXMLWriterC.h PATHS ${folders} NO_DEFAULT_PATH)
  if(NOT EXISTS ${VTK_INCLUDE_DIR}/vtkCommonCoreModule.h)
    return()
  endif()
  get_filename_component(folder ${VTK_INCLUDE_DIR} NAME)
  string(REGEX REPLACE "^vtk|^paraview$" "" suffix "${folder}")
  string(REPLACE "paraview-" "-pv" suffix "${suffix}")

  set(found)
  foreach(module ${condnet_vtk_modules} sys)
    find_library(VTK_${module}_LIBRARY NAMES vtk${module}${suffix} vtk${module} NAMES_PER_DIR
                 HINTS ${VTK_INCLUDE_DIR}/../..
                 PATH_SUFFIXES lib/${CMAKE_LIBRARY_ARCHITECTURE} lib lib64 ${folder})
    if(NOT VTK_${module}_LIBRARY)
      return()
    endif()
    list(APPEND found ${VTK_${module}_LIBRARY})
  endforeach()
  set(${libraries} ${found} PARENT_SCOPE)
endfunction()

function(condnet_find_vtk)
  set(libraries)
  set(headers)
  if(VTK_DIR)
    find_package(VTK 9 CONFIG REQUIRED COMPONENTS ${condnet_vtk_modules})
    set(libraries ${VTK_LIBRARIES})
  else()
    condnet_find_vtk_files(libraries)
    set(headers ${VTK_INCLUDE_DIR})
  endif()
  if(libraries)
    add_library(condnet_vtk INTERFACE IMPORTED GLOBAL)
    target_include_directories(condnet_vtk INTERFACE ${headers})
    target_link_libraries(condnet_vtk INTERFACE ${libraries})
  endif()
endfunction()
