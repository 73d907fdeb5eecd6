find_package(GTest QUIET)
if(NOT GTest_FOUND OR NOT TARGET GTest::gmock)
    message(STATUS "oledsim: building without tests; they need libgtest-dev and libgmock-dev")
    return()
endif()

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp model/*.cpp testbench/*.cpp library/*.cpp end_to_end/*.cpp)
add_executable(oledsim_tests ${sources})
target_link_libraries(oledsim_tests PRIVATE oledsim_bench oledsim_model_systemc oledsim::systemc GTest::gmock
                                            nlohmann_json::nlohmann_json PkgConfig::libzip)
target_compile_options(oledsim_tests PRIVATE -O0) # it compiles three times as fast, and runs no slower
target_precompile_headers(oledsim_tests PRIVATE ${oledsim_common_headers} <gmock/gmock.h> <filesystem>)
set_source_files_properties(support/places.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_DEFINITIONS
    "SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";BUILD_DIR=\"${PROJECT_BINARY_DIR}\";SHARED_DIR=\"${OLEDSIM_SHARED_DIR}\"")
add_dependencies(oledsim_tests oledsim_products)

include(GoogleTest)
gtest_discover_tests(oledsim_tests NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)
