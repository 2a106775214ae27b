# These drive the real binary.
file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.c)
foreach(program ${programs})
  string(REGEX REPLACE "^test_(.*)\\.c$" "\\1" name ${program})
  gyre_add_test(${name} test-driver)
endforeach()
