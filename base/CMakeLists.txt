add_library(gyre-base STATIC)
gyre_add_folder(gyre-base)
target_link_libraries(gyre-base PUBLIC OpenMP::OpenMP_C m)
target_link_options(gyre-base INTERFACE -Wl,--undefined=forking_install)
