cmake_minimum_required(VERSION 3.20)
project(oledsim VERSION 0.1.0 DESCRIPTION "Simulator for SSD13xx OLED controllers" LANGUAGES CXX)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" oledsim_is_top_level)
option(OLEDSIM_TESTS "Build the tests, if GoogleTest is installed" ${oledsim_is_top_level})
option(OLEDSIM_VIEWER "Build the viewer, if SDL2 and Dear ImGui are installed" ${oledsim_is_top_level})
option(OLEDSIM_BRIDGES "Build the helpers for `exec` and for firmware, if their libraries are installed" ${oledsim_is_top_level})
option(OLEDSIM_WERROR "Treat compiler warnings as errors" OFF)
option(OLEDSIM_UNITY "Compile the files of a folder together, for a quicker build from scratch" OFF)
set(OLEDSIM_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
set(OLEDSIM_SHARED_DIR "${PROJECT_SOURCE_DIR}/../shared" CACHE PATH
    "Folder with third-party captures and driver streams; tests that need them are skipped without it")

if(oledsim_is_top_level)
    if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
        set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
    endif()
    set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
    set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

# Debian's SystemC links only against code built as C++17.
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

add_compile_options(-Wall -Wextra -Wconversion -Wno-sign-conversion -fno-semantic-interposition
                    $<$<BOOL:${OLEDSIM_WERROR}>:-Werror>)
if(OLEDSIM_SANITIZE)
    add_compile_options(-fsanitize=${OLEDSIM_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS -DOLEDSIM_SANITIZED)
    add_link_options(-fsanitize=${OLEDSIM_SANITIZE})
endif()

include(cmake/dependencies.cmake)
include(cmake/programs.cmake)
include(cmake/oledsim_add_test.cmake)

# Nearly every file needs these, and parsing them is half the time of a build.
set(oledsim_common_headers <algorithm> <array> <chrono> <functional> <map> <memory> <optional> <string> <variant>
                           <vector> <fmt/format.h>)

add_subdirectory(model)
add_subdirectory(testbench)
if(oledsim_has_viewer)
    add_subdirectory(viewer)
endif()
add_subdirectory(cli)
add_subdirectory(library)
if(OLEDSIM_BRIDGES)
    add_subdirectory(bridges)
endif()

if(OLEDSIM_TESTS)
    enable_testing()
    add_subdirectory(tests)
    add_subdirectory(benchmark)
endif()
if(OLEDSIM_UNITY)
    include(cmake/unity.cmake)
endif()
if(oledsim_is_top_level)
    add_custom_target(oledsim_layers COMMAND ${CMAKE_COMMAND} "-DROOT=${PROJECT_SOURCE_DIR}"
                      -P "${PROJECT_SOURCE_DIR}/cmake/check_layers.cmake" COMMENT "Checking the layers" VERBATIM)
    add_dependencies(oledsim_program oledsim_layers)
    include(cmake/packaging.cmake)
endif()
