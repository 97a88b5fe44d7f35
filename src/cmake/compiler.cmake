# Languages, flags and output folders for every target of the project.
if(CONDNET_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ${CONDNET_TOP_LEVEL})
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# Installed programs still find libraries outside the system's folders, as on most clusters.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

# Unfused arithmetic gives a contact the same bits from both ends and on every processor.
add_compile_options(-Wall -Wextra -Wshadow -Wno-psabi -ffp-contract=off -fno-math-errno)
add_link_options(LINKER:--as-needed)

if(CONDNET_WERROR)
  add_compile_options(-Werror)
endif()
if(CONDNET_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -fno-omit-frame-pointer)
  add_link_options(${sanitizers})
endif()
if(CONDNET_COVERAGE)
  # OpenMP would make the counters atomic, and slow. Threads may now lose a count.
  add_compile_options(--coverage -fprofile-update=single)
  add_link_options(--coverage)
endif()
