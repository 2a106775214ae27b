find_package(PkgConfig REQUIRED)
pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)

add_library(test-main STATIC support/main.c)
target_link_libraries(test-main PUBLIC PkgConfig::CHECK)

if(NOT GYRE_TRANSPORT_ONLY)
  set(GYRE_PHOTOS ${PROJECT_BINARY_DIR}/photos CACHE PATH "The sample photos, which ./run test downloads")
  pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
  add_library(test-driver STATIC support/driver.c)
  target_link_libraries(test-driver PUBLIC PkgConfig::CHECK PkgConfig::JANSSON gyre-base)
  target_compile_definitions(test-driver PUBLIC PHOTOS="${GYRE_PHOTOS}/"
                                                SOURCE="${PROJECT_SOURCE_DIR}/" BUILD="${PROJECT_BINARY_DIR}/")
  add_dependencies(test-driver gyre)
endif()

# One program for each test_NAME.c, linked with the libraries that follow the name.
function(gyre_add_test name)
  add_executable(test_${name} test_${name}.c)
  target_link_libraries(test_${name} PRIVATE test-main ${ARGN})
  add_test(NAME ${name} COMMAND test_${name})
  # Tests run side by side, so a thread that waits must not spin.
  set_tests_properties(${name} PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive)
endfunction()

gyre_add_subfolders()
