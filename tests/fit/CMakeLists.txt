# Loaded from Python by library.py.
add_library(fit_library MODULE network.c ../unit/resolved.c)
target_include_directories(fit_library PRIVATE ../unit)
target_link_libraries(fit_library PRIVATE condnet_core)
set_target_properties(fit_library PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
