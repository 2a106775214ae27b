# Adds the C files of the calling folder, or of the subfolder named next, to a target.
# A file named *_avx2.c or *_avx512.c is compiled for that vector level, and only on x86-64; which level runs is
# decided at run time (base/cpu.h).
function(gyre_add_folder target)
  file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${ARGN}/*.c)
  set(avx2 -mavx2 -mfma -mbmi -mbmi2 -mpopcnt)
  set(avx512 ${avx2} -mavx512f -mavx512bw -mavx512dq -mavx512vl -mprefer-vector-width=512)
  foreach(source ${sources})
    if(source MATCHES "_(avx2|avx512)\\.c$")
      if(NOT GYRE_X86)
        continue()
      endif()
      set_source_files_properties(${source} TARGET_DIRECTORY ${target}
                                  PROPERTIES COMPILE_OPTIONS "${${CMAKE_MATCH_1}}")
    endif()
    target_sources(${target} PRIVATE ${source})
  endforeach()
endfunction()

# Adds each subfolder that has a CMakeLists.txt; for the transport library alone, only its own.
function(gyre_add_subfolders)
  file(GLOB lists CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
  foreach(list ${lists})
    get_filename_component(folder ${list} DIRECTORY)
    if(folder STREQUAL "transport" OR NOT GYRE_TRANSPORT_ONLY)
      add_subdirectory(${folder})
    endif()
  endforeach()
endfunction()

# Builds a file into a target, as `const char SYMBOL[]` with a NUL after its last byte.
function(gyre_embed target symbol file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} digits HEX)
  string(REGEX REPLACE ".." "'\\\\x\\0'," bytes "${digits}")
  file(CONFIGURE OUTPUT ${symbol}.c CONTENT "const char ${symbol}[] = {${bytes}0};\n" @ONLY)
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c)
endfunction()

# Builds a folder's files into a target, as `const char *const SYMBOL[][2]`: names and texts, and then NULL.
function(gyre_embed_folder target symbol folder)
  file(GLOB names CONFIGURE_DEPENDS RELATIVE ${folder} ${folder}/*)
  foreach(name ${names})
    string(MAKE_C_IDENTIFIER "${symbol}_${name}" text)
    gyre_embed(${target} ${text} ${folder}/${name})
    string(APPEND declarations "extern const char ${text}[];\n")
    string(APPEND rows "{\"${name}\", ${text}},\n")
  endforeach()
  file(CONFIGURE OUTPUT ${symbol}.c CONTENT "${declarations}const char *const ${symbol}[][2] = {${rows}{0}};\n" @ONLY)
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c)
endfunction()

# The shared library libNAME, which other projects know as gyre::ALIAS. It has all of the static library ARCHIVE,
# and exports only what is marked GYRE_API.
function(gyre_add_shared name alias archive)
  file(CONFIGURE OUTPUT empty.c CONTENT "typedef int Empty;\n")
  add_library(${name}-shared SHARED ${CMAKE_CURRENT_BINARY_DIR}/empty.c)
  add_library(gyre::${alias} ALIAS ${name}-shared)
  target_include_directories(${name}-shared INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(${name}-shared PRIVATE ${archive})
  target_link_options(${name}-shared PRIVATE -Wl,--whole-archive,$<TARGET_FILE:${archive}>,--no-whole-archive)
  target_link_options(${name}-shared PRIVATE -Wl,--gc-sections -Wl,--as-needed
                      -Wl,--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
  set_target_properties(${name}-shared PROPERTIES OUTPUT_NAME ${name} EXPORT_NAME ${alias} VERSION ${PROJECT_VERSION}
                                                  SOVERSION 0 LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()
