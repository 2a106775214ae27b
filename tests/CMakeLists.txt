find_package(PkgConfig REQUIRED)
pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)

add_library(test-main STATIC support/main.c)
target_link_libraries(test-main PUBLIC PkgConfig::CHECK)

# One program for each test_NAME.c, linked with the libraries that follow the name.
function(gyre_add_test name)
  add_executable(test_${name} test_${name}.c)
  target_link_libraries(test_${name} PRIVATE test-main ${ARGN})
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

gyre_add_subfolders()
