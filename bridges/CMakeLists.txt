# Helper programs that connect real code to the model. Each is built only where its library is installed.
pkg_check_modules(umockdev QUIET IMPORTED_TARGET umockdev-1.0>=0.16)
if(umockdev_FOUND)
    oledsim_add_helper(oledsim_i2c_dev oledsim-i2c-dev linux/main.cpp linux/adapter.cpp)
    target_link_libraries(oledsim_i2c_dev PRIVATE oledsim_testbench PkgConfig::umockdev ${CMAKE_DL_LIBS})
else()
    message(STATUS "oledsim: building without `oledsim exec`; it needs libumockdev-dev and umockdev")
endif()

# simavr is under the GPL, so nothing but this program may link it.
pkg_check_modules(simavr QUIET IMPORTED_TARGET simavr)
if(simavr_FOUND)
    file(GLOB sources CONFIGURE_DEPENDS avr/*.cpp)
    oledsim_add_helper(oledsim_avr oledsim-avr ${sources})
    target_link_libraries(oledsim_avr PRIVATE oledsim_testbench PkgConfig::simavr)
else()
    message(STATUS "oledsim: building without AVR firmware; it needs libsimavr-dev and libelf-dev")
endif()
