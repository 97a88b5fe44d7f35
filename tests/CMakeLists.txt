find_library(CMOCKA_LIBRARY cmocka REQUIRED)

# Each unit/test_NAME.c is one cmocka program; the other files there are shared by all.
file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
file(GLOB unit_support CONFIGURE_DEPENDS unit/*.c)
list(FILTER unit_support EXCLUDE REGEX "/test_[^/]*$")
add_library(unit_support STATIC ${unit_support} ${PROJECT_SOURCE_DIR}/src/base/error.c)
target_link_libraries(unit_support PUBLIC condnet_core ${CMOCKA_LIBRARY})
foreach(source ${unit_tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE unit_support)
  add_test(NAME unit.${name} COMMAND ${name})
endforeach()
