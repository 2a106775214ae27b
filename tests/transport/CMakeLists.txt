# Tests of the transport library and its commands.
add_library(transport-oracles STATIC oracles.c)
target_link_libraries(transport-oracles PUBLIC gyre-transport)

gyre_add_test(transport_bins transport-oracles)
