add_library(transport-oracles STATIC oracles.c)
target_link_libraries(transport-oracles PUBLIC gyre-transport)

gyre_add_test(transport_bins transport-oracles)
gyre_add_test(transport_atoms transport-oracles)

# Python cannot load a library that was built with the sanitizers.
if(NOT GYRE_SANITIZE)
  add_test(NAME transport_against_pot COMMAND /usr/bin/python3 ${CMAKE_CURRENT_SOURCE_DIR}/against_pot.py
                                              $<TARGET_FILE:gyre-transport-shared>)
endif()
