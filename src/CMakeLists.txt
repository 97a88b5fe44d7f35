# condnet_core holds the whole library with its internal symbols, for the programs and the tests.
add_library(condnet_core STATIC)
set_target_properties(condnet_core PROPERTIES C_VISIBILITY_PRESET hidden
                                              CXX_VISIBILITY_PRESET hidden)
target_include_directories(condnet_core PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(condnet_core PUBLIC _XOPEN_SOURCE=700 _DEFAULT_SOURCE
                                               CONDNET_VERSION="${PROJECT_VERSION}")
target_link_libraries(condnet_core PUBLIC m)
include(dependencies.cmake)

foreach(stage base parallel options particles contacts network potentials tensors evaluator output
              readers generators)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${stage}/*.c)
  target_sources(condnet_core PRIVATE ${sources})
endforeach()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cli/*.c plot/*.c series/*.c study/*.c)
if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/cli/main.c)
  add_executable(condnet_cli ${sources})
  set_target_properties(condnet_cli PROPERTIES OUTPUT_NAME condnet)
  target_link_libraries(condnet_cli PRIVATE condnet_core)
endif()
