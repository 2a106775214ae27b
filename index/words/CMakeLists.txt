add_library(gyre-words STATIC)
gyre_add_folder(gyre-words)
target_link_libraries(gyre-words PUBLIC gyre-base)
