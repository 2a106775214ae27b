add_executable(time_transport time_transport.c textbook.c)
target_link_libraries(time_transport PRIVATE gyre-transport)
