add_library(transport-oracles STATIC oracles.c)
target_link_libraries(transport-oracles PUBLIC gyre-transport)

gyre_add_test(transport_bins transport-oracles)
gyre_add_test(transport_atoms transport-oracles)
gyre_add_test(transport_analysis transport-oracles)
gyre_add_test(transport_significance gyre-transport)

# Python cannot load a library that was built with the sanitizers.
if(NOT GYRE_SANITIZE)
  foreach(peer pot linprog)
    add_test(NAME transport_against_${peer} COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/against_${peer}.py
                                                    $<TARGET_FILE:gyre-transport-shared>)
  endforeach()
endif()
