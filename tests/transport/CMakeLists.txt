add_library(transport-oracles STATIC oracles.c)
target_link_libraries(transport-oracles PUBLIC gyre-transport)

gyre_add_test(transport_bins transport-oracles)
gyre_add_test(transport_atoms transport-oracles)

# Python cannot load a library that was built with the sanitizers.
if(NOT GYRE_SANITIZE)
  add_test(NAME transport_against_pot COMMAND /usr/bin/python3 ${CMAKE_CURRENT_SOURCE_DIR}/against_pot.py
                                              $<TARGET_FILE:gyre-transport-shared>)
endif()

# The example in the manual, taken from there.
set(manual ${PROJECT_SOURCE_DIR}/docs/transport.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${manual})
file(READ ${manual} page)
string(REGEX MATCH "```c\n([^`]*)```" block "${page}")
file(CONFIGURE OUTPUT example.c CONTENT "${CMAKE_MATCH_1}" @ONLY)
add_executable(transport_example ${CMAKE_CURRENT_BINARY_DIR}/example.c)
target_link_libraries(transport_example PRIVATE gyre-transport-shared)
add_test(NAME transport_example COMMAND transport_example)
set_tests_properties(transport_example PROPERTIES PASS_REGULAR_EXPRESSION "^1.25 hours\n")
