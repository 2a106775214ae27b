pkg_check_modules(INIH REQUIRED IMPORTED_TARGET ${NEEDS_INIH})

add_library(gyre-engine STATIC)
foreach(folder . collection duplicates duplicates/confirm duplicates/rules duplicates/thumbnails geometry
               indexing matching pairs pairs/layout parallel recolor search tidy)
  gyre_add_folder(gyre-engine ${folder})
endforeach()
foreach(preset default fast thorough reconstruction)
  gyre_embed(gyre-engine preset_${preset} ${PROJECT_SOURCE_DIR}/configs/${preset}.ini)
endforeach()
target_link_libraries(gyre-engine PUBLIC gyre-index gyre-transport PkgConfig::INIH)

gyre_add_shared(gyre gyre gyre-engine)
# It has its own copy of the solver, whose internals it calls. Programs get the solver from libgyre-transport.
target_link_options(gyre-shared PRIVATE -Wl,--exclude-libs,libgyre-transport.a)
