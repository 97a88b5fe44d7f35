# What `cmake --install` copies, besides the plugin and condnet-lmp. The tree may be moved as a whole.
include(CMakePackageConfigHelpers)

install(TARGETS condnet_cli)
if(CONDNET_HAVE_VTK)
  install(TARGETS condnet_vtk_reader)
endif()
install(TARGETS condnet EXPORT condnet)
install(FILES src/condnet.h TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/condnet)
install(EXPORT condnet NAMESPACE condnet:: FILE condnetConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/condnetConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/condnetConfigVersion.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH include_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(src/cmake/condnet.pc.in condnet.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/condnet.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# run.sh builds a checkout, so it has no place among the installed examples.
install(DIRECTORY paraview_states examples DESTINATION share/condnet
        PATTERN __pycache__ EXCLUDE PATTERN run.sh EXCLUDE)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)

set(man_page ${PROJECT_BINARY_DIR}/condnet.1)
set(man_template ${PROJECT_SOURCE_DIR}/src/cli/condnet.1.in)
add_custom_command(
  OUTPUT ${man_page} DEPENDS condnet_cli ${man_template} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:condnet_cli> -DVERSION=${PROJECT_VERSION}
          -DTEMPLATE=${man_template} -DOUTPUT=${man_page} -P ${CMAKE_CURRENT_LIST_DIR}/man_page.cmake)
add_custom_target(condnet_man_page ALL DEPENDS ${man_page})
install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
