# The least version of each library, as pkg-config is asked for it. docs/library.md lists them for readers.
set(NEEDS_JPEG libjpeg>=2.1)
set(NEEDS_EXIF libexif>=0.6.22)
set(NEEDS_METADATA expat>=2.4 lcms2>=2.12 zlib>=1.2.11)
set(NEEDS_RAW libraw_r>=0.20)
set(NEEDS_XXHASH libxxhash>=0.8) # XXH3, whose values an index stores, was not fixed before
set(NEEDS_VIPS vips>=8.12) # for the loaders' fail_on
set(NEEDS_SQLITE sqlite3>=3.37) # for SQLITE_OPEN_EXRESCODE
set(NEEDS_INIH inih>=53)
set(NEEDS_MICROHTTPD libmicrohttpd>=0.9.74)
set(NEEDS_ALL ${NEEDS_JPEG} ${NEEDS_EXIF} ${NEEDS_METADATA} ${NEEDS_RAW} ${NEEDS_XXHASH} ${NEEDS_VIPS}
              ${NEEDS_SQLITE} ${NEEDS_INIH} ${NEEDS_MICROHTTPD})

set(LEAST_VLFEAT 0.9.21)
set(LEAST_OPENMP 4.5)
set(LEAST_MPI 3.0) # of the standard, for MPI_Ibcast

# Sets VLFEAT to the library. It has no pkg-config file, so its header tells the version.
function(gyre_find_vlfeat)
  find_library(VLFEAT vl REQUIRED)
  find_file(VLFEAT_HEADER vl/generic.h REQUIRED)
  file(STRINGS ${VLFEAT_HEADER} definition REGEX "define VL_VERSION_STRING")
  string(REGEX MATCH "[0-9.]+" version "${definition}")
  if(version VERSION_LESS LEAST_VLFEAT)
    message(FATAL_ERROR "Gyre needs VLFeat ${LEAST_VLFEAT} or newer, but ${VLFEAT_HEADER} is of ${version}")
  endif()
endfunction()
