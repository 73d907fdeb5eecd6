# Only the bench needs the SystemC kernel. The library for host-side tests uses the rest without it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/run/simulate.cpp$")
find_package(Threads REQUIRED)
add_library(oledsim_testbench STATIC ${sources})
target_link_libraries(oledsim_testbench
    PUBLIC oledsim_model
    PRIVATE nlohmann_json::nlohmann_json PNG::PNG ZLIB::ZLIB PkgConfig::libzip PkgConfig::cgif Threads::Threads)
target_precompile_headers(oledsim_testbench PRIVATE ${oledsim_common_headers})

add_library(oledsim_bench STATIC run/simulate.cpp)
target_link_libraries(oledsim_bench PUBLIC oledsim_testbench PRIVATE oledsim_model_systemc)
