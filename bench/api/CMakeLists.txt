add_executable(time_query time_query.c)
target_link_libraries(time_query PRIVATE gyre-engine)
