pkg_check_modules(MICROHTTPD REQUIRED IMPORTED_TARGET ${NEEDS_MICROHTTPD})

add_library(gyre-cli STATIC)
foreach(folder . commands exports manual output serve serve/routes tables transport)
  gyre_add_folder(gyre-cli ${folder})
endforeach()
gyre_embed(gyre-cli page_css ${CMAKE_CURRENT_SOURCE_DIR}/output/page.css)
gyre_embed_folder(gyre-cli web_files ${CMAKE_CURRENT_SOURCE_DIR}/serve/web)
target_link_libraries(gyre-cli PUBLIC gyre-engine PkgConfig::MICROHTTPD)

add_executable(gyre main/gyre.c)
target_link_libraries(gyre PRIVATE gyre-cli)
set_target_properties(gyre PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The program writes its own man page and completions, so a cross-build has none.
if(NOT CMAKE_CROSSCOMPILING)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/manual)
  foreach(kind man bash zsh)
    list(APPEND pages ${PROJECT_BINARY_DIR}/manual/${kind})
    add_custom_command(OUTPUT ${PROJECT_BINARY_DIR}/manual/${kind} DEPENDS gyre
                       COMMAND gyre --generate ${kind} > ${PROJECT_BINARY_DIR}/manual/${kind})
  endforeach()
  add_custom_target(gyre-manual ALL DEPENDS ${pages})
endif()
