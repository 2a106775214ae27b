# The command, with the linker putting measures.c between the engine and its transport.
add_executable(gyre-ablation measures.c ${PROJECT_SOURCE_DIR}/cli/main/gyre.c)
target_link_libraries(gyre-ablation PRIVATE gyre-cli)
target_link_options(gyre-ablation PRIVATE LINKER:--wrap=histogram_kernels,--wrap=screen_new,--wrap=histograms_search,--wrap=price_comparisons)
