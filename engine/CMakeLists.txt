add_library(gyre-engine STATIC)
gyre_add_folder(gyre-engine)
target_link_libraries(gyre-engine PUBLIC gyre-extract gyre-transport)
