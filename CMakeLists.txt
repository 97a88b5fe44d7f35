cmake_minimum_required(VERSION 3.18)
project(condnet VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Conductivity and fabric tensors of particle contact networks")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" CONDNET_TOP_LEVEL)
option(CONDNET_TESTS "Build the tests" OFF)
option(CONDNET_WERROR "Stop on compiler warnings" OFF)

if(CONDNET_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# Unfused arithmetic gives a contact the same bits from both ends and on every processor.
add_compile_options(-Wall -Wextra -Wshadow -Wno-psabi -ffp-contract=off -fno-math-errno)
if(CONDNET_WERROR)
  add_compile_options(-Werror)
endif()

# The host decides the MPI, so it is found first.
include(plugin/host.cmake OPTIONAL)
add_subdirectory(src)
if(EXISTS ${PROJECT_SOURCE_DIR}/plugin/CMakeLists.txt AND CONDNET_LAMMPS)
  add_subdirectory(plugin)
endif()
if(CONDNET_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
