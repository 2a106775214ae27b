pkg_check_modules(JPEG REQUIRED IMPORTED_TARGET ${NEEDS_JPEG})
pkg_check_modules(EXIF REQUIRED IMPORTED_TARGET ${NEEDS_EXIF})
pkg_check_modules(METADATA REQUIRED IMPORTED_TARGET ${NEEDS_METADATA})
pkg_check_modules(RAW REQUIRED IMPORTED_TARGET ${NEEDS_RAW})
# Only its C interface is used, so no C++ compiler need be installed.
get_target_property(raw_libraries PkgConfig::RAW INTERFACE_LINK_LIBRARIES)
list(FILTER raw_libraries EXCLUDE REGEX "stdc\\+\\+")
set_target_properties(PkgConfig::RAW PROPERTIES INTERFACE_LINK_LIBRARIES "${raw_libraries}")
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET ${NEEDS_XXHASH})
if(NOT VIPS_INCLUDE_DIRS)
  pkg_check_modules(VIPS REQUIRED ${NEEDS_VIPS})
endif()
gyre_find_vlfeat()

add_library(gyre-extract STATIC)
gyre_add_folder(gyre-extract)
gyre_add_folder(gyre-extract facts)
gyre_add_folder(gyre-extract sift)
# libvips gives only its headers here: it is loaded when a file first needs it (vips_library.c).
target_include_directories(gyre-extract SYSTEM PRIVATE ${VIPS_INCLUDE_DIRS})
target_link_libraries(gyre-extract PUBLIC gyre-base ${VLFEAT} PkgConfig::JPEG PkgConfig::EXIF PkgConfig::METADATA
                                         PkgConfig::RAW PkgConfig::XXHASH ${CMAKE_DL_LIBS})
