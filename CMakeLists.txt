cmake_minimum_required(VERSION 3.24)
project(gyre VERSION 0.1.0 LANGUAGES C)

option(GYRE_TRANSPORT_ONLY "Build the transport library alone, with no image or database dependency" OFF)
option(GYRE_TESTS "Build the tests and the benchmark programs" OFF)
option(GYRE_WERROR "Treat warnings as errors" OFF)
option(GYRE_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

if(NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# No fused multiply-add unless asked for: every vector level must round as plain C does.
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                    -ffp-contract=off -fno-math-errno -fno-trapping-math)
add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64 GYRE_VERSION="${PROJECT_VERSION}")
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(GYRE_X86 ON)
  add_compile_definitions(GYRE_X86)
endif()
if(GYRE_WERROR)
  add_compile_options(-Werror)
endif()
if(GYRE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

include(cmake/Sources.cmake)
find_package(OpenMP REQUIRED)

add_subdirectory(base)
add_subdirectory(engine/transport)

if(NOT GYRE_TRANSPORT_ONLY)
  find_package(PkgConfig REQUIRED)
  add_subdirectory(extract)
  add_subdirectory(index)
  add_subdirectory(engine)
  add_subdirectory(cli)
endif()

if(GYRE_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
