file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(oledsim_viewer STATIC ${sources})
target_link_libraries(oledsim_viewer PUBLIC oledsim_testbench PRIVATE PkgConfig::imgui SDL2::SDL2)
