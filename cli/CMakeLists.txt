add_library(gyre-cli STATIC)
foreach(folder . commands output)
  gyre_add_folder(gyre-cli ${folder})
endforeach()
target_link_libraries(gyre-cli PUBLIC gyre-engine)

add_executable(gyre main/gyre.c)
target_link_libraries(gyre PRIVATE gyre-cli)
set_target_properties(gyre PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
