# These drive the real binary.
file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.c)
foreach(program ${programs})
  string(REGEX REPLACE "^test_(.*)\\.c$" "\\1" name ${program})
  gyre_add_test(${name} test-driver)
endforeach()

if(NOT GYRE_MPI)
  set_tests_properties(mpi PROPERTIES DISABLED ON)
endif()

# The sanitizers have an allocator of their own, and reserve more address space than any cap allows.
if(GYRE_SANITIZE)
  set_tests_properties(scarcity PROPERTIES DISABLED ON)
endif()
add_library(failing-allocator MODULE ../support/failing_allocator.c)
add_library(faulty-disk MODULE ../support/faulty_disk.c)
add_library(other-host MODULE ../support/other_host.c)
set_target_properties(failing-allocator faulty-disk other-host PROPERTIES C_VISIBILITY_PRESET default)
foreach(preloaded faulty-disk other-host)
  target_compile_options(${preloaded} PRIVATE -fno-sanitize=all)
  target_link_options(${preloaded} PRIVATE -fno-sanitize=all)
endforeach()
