# What `cmake --install` copies, besides the plugin and condnet-lmp. The tree may be moved as a whole.
include(CMakePackageConfigHelpers)

install(TARGETS condnet_cli)
install(TARGETS condnet EXPORT condnet)
install(FILES src/condnet.h TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/condnet)
install(EXPORT condnet NAMESPACE condnet:: FILE condnetConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/condnetConfigVersion.cmake
                                 COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/condnetConfigVersion.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH include_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(src/cmake/condnet.pc.in condnet.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/condnet.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# run.sh builds a checkout, so it has no place among the installed examples.
install(DIRECTORY paraview_states examples DESTINATION share/condnet
        PATTERN __pycache__ EXCLUDE PATTERN run.sh EXCLUDE)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN condnet.1 EXCLUDE)
install(FILES docs/condnet.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
