# It links simavr, which is under the GPL, and is never installed.
pkg_check_modules(simavrparts QUIET IMPORTED_TARGET simavrparts simavr)
if(NOT simavrparts_FOUND)
    message(STATUS "oledsim: building without the benchmark; it needs libsimavr-dev and libelf-dev")
    return()
endif()
oledsim_add_program(oledsim_benchmark oledsim-benchmark main.cpp measure.cpp programs.cpp kernel.cpp bytes.cpp)
target_link_libraries(oledsim_benchmark PRIVATE oledsim_testbench oledsim_model_systemc oledsim::oledsim
                                                PkgConfig::simavrparts)
add_dependencies(oledsim_benchmark oledsim_program)
