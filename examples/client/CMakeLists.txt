# A project that uses libcondnet: an installed one, or one built from -DCONDNET_GIT_URL=URL.
cmake_minimum_required(VERSION 3.18)
project(client C)

if(CONDNET_GIT_URL)
  include(FetchContent)
  option(CONDNET_LAMMPS "Build condnet's LAMMPS plugin too" OFF)
  FetchContent_Declare(condnet GIT_REPOSITORY ${CONDNET_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(condnet)
else()
  find_package(condnet 1.0 REQUIRED)
endif()

add_executable(client client.c)
target_link_libraries(client PRIVATE condnet::condnet)
