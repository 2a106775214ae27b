# The solver and the descriptor kernels: a library of its own, which needs only libm and OpenMP.
add_library(gyre-transport STATIC)
gyre_add_folder(gyre-transport)
gyre_add_folder(gyre-transport descriptor)
target_include_directories(gyre-transport INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(gyre-transport PUBLIC gyre-base)
gyre_add_shared(gyre-transport transport gyre-transport)
