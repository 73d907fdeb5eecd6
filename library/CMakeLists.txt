add_library(oledsim_handle STATIC handle.cpp)
target_include_directories(oledsim_handle PUBLIC include)
target_link_libraries(oledsim_handle PUBLIC oledsim_testbench)

function(oledsim_add_library target public_name file_name)
    add_library(${target} SHARED ${ARGN})
    add_library(oledsim::${public_name} ALIAS ${target})
    set_target_properties(${target} PROPERTIES EXPORT_NAME ${public_name} OUTPUT_NAME ${file_name}
                          VERSION ${PROJECT_VERSION} SOVERSION 0 INSTALL_RPATH "$ORIGIN")
    target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                                $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:oledsim_handle>)
    target_link_options(${target} PRIVATE LINKER:--as-needed
                        LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
    add_dependencies(oledsim_products ${target})
endfunction()

oledsim_add_library(oledsim_library oledsim oledsim driving.cpp results.cpp)

oledsim_add_library(oledsim_systemc systemc oledsim-systemc sc_oled.cpp)
target_link_libraries(oledsim_systemc PUBLIC oledsim_library PkgConfig::systemc
                                      PRIVATE $<BUILD_INTERFACE:oledsim_model_systemc>)
# Each port that sc_oled gains changes its layout, so a program must be compiled again to use the library.
set_target_properties(oledsim_systemc PROPERTIES VERSION 2.0.0 SOVERSION 2)
target_compile_features(oledsim_systemc PUBLIC cxx_std_17)
