# What `pip install` builds. Where the image libraries are missing, that is the transport library alone.

# Sets GYRE_TRANSPORT_ONLY if it must be. The package says the same when it is asked for more.
function(gyre_choose_python_parts)
  find_package(PkgConfig)
  if(PkgConfig_FOUND)
    pkg_check_modules(IMAGE_LIBRARIES QUIET ${NEEDS_ALL})
  endif()
  find_library(VLFEAT vl)
  if(NOT GYRE_TRANSPORT_ONLY AND NOT (IMAGE_LIBRARIES_FOUND AND VLFEAT))
    file(READ ${PROJECT_SOURCE_DIR}/python/gyre/packages.txt packages)
    message(WARNING "Gyre's image libraries are missing or too old, so only gyre.transport is built. For all of it, first run\n"
                    "  sudo apt-get install ${packages}")
    set(GYRE_TRANSPORT_ONLY ON PARENT_SCOPE)
  endif()
endfunction()

# A wheel holds no links, so each library goes in once, under a plain name.
function(gyre_install_python)
  install(FILES python/_gyre_command.py DESTINATION .)
  install(PROGRAMS $<TARGET_FILE:gyre-transport-shared> DESTINATION gyre/native RENAME libgyre-transport.so)
  if(NOT GYRE_TRANSPORT_ONLY)
    install(PROGRAMS $<TARGET_FILE:gyre-shared> DESTINATION gyre/native RENAME libgyre.so)
    install(TARGETS gyre DESTINATION gyre/native)
  endif()
endfunction()
