pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET ${NEEDS_SQLITE})

add_library(gyre-index STATIC)
gyre_add_folder(gyre-index)
gyre_add_folder(gyre-index inverted)
gyre_add_folder(gyre-index words)
target_link_libraries(gyre-index PUBLIC gyre-extract PkgConfig::SQLITE)
