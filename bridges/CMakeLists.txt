# Helper programs that connect real code to the model. Each is built only where its libraries are installed.
pkg_check_modules(bridge_libraries QUIET IMPORTED_TARGET libdw libelf libseccomp)
if(NOT bridge_libraries_FOUND)
    message(STATUS "oledsim: building without firmware, `exec` and `sketch`; they need libdw-dev and libseccomp-dev")
    return()
endif()

file(GLOB sources CONFIGURE_DEPENDS common/*.cpp)
add_library(oledsim_bridge STATIC ${sources})
target_link_libraries(oledsim_bridge PUBLIC oledsim_testbench PkgConfig::bridge_libraries)
target_precompile_headers(oledsim_bridge PRIVATE ${oledsim_common_headers})

function(oledsim_add_bridge name)
    file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
    oledsim_add_helper(oledsim_${name} oledsim-${name} ${sources})
    target_link_libraries(oledsim_${name} PRIVATE oledsim_bridge ${ARGN})
    target_precompile_headers(oledsim_${name} PRIVATE ${oledsim_common_headers})
endfunction()

# The emulators are under the GPL, so nothing but their own bridges may link them.
function(oledsim_add_emulator name library package)
    pkg_check_modules(${library} QUIET IMPORTED_TARGET ${library})
    if(${library}_FOUND)
        oledsim_add_bridge(${name} PkgConfig::${library})
    else()
        message(STATUS "oledsim: building without ${name} firmware; it needs ${package}")
    endif()
endfunction()
oledsim_add_emulator(avr simavr libsimavr-dev)
oledsim_add_emulator(stm32 unicorn libunicorn-dev)

# What bridges read as they run lies beside them, in the build folder and once installed.
set(data "${PROJECT_BINARY_DIR}/oledsim-data")
function(oledsim_add_data bridge folder)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/${bridge}" ${bridge}/${folder}/*)
    foreach(file IN LISTS files)
        configure_file(${bridge}/${file} "${data}/${file}" COPYONLY)
    endforeach()
endfunction()
install(DIRECTORY "${data}" DESTINATION libexec/oledsim)

oledsim_add_bridge(linux)
oledsim_add_data(linux python)
oledsim_add_bridge(sketch)
oledsim_add_data(sketch core)
oledsim_add_data(sketch micropython)

# The user's compiler builds the stand-in core. It is compiled here only so that its warnings show.
if(OLEDSIM_TESTS)
    file(GLOB sources CONFIGURE_DEPENDS sketch/core/*.cpp)
    add_library(oledsim_sketch_core OBJECT ${sources})
    target_compile_definitions(oledsim_sketch_core PRIVATE F_CPU=16000000L OLEDSIM_WIRE_BUFFER=32 OLEDSIM_ADC_RANGE=1024)
endif()
