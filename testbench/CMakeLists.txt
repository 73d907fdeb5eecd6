file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(oledsim_testbench STATIC ${sources})
target_link_libraries(oledsim_testbench
    PUBLIC oledsim_model
    PRIVATE oledsim_model_systemc nlohmann_json::nlohmann_json PNG::PNG ZLIB::ZLIB PkgConfig::libzip PkgConfig::cgif)
target_precompile_headers(oledsim_testbench PRIVATE ${oledsim_common_headers})
