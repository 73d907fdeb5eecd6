add_library(oledsim_test_tools STATIC support/places.cpp support/zip_of.cpp fuzz/targets.cpp)
target_link_libraries(oledsim_test_tools PUBLIC oledsim_bench PRIVATE PkgConfig::libzip)
if(TARGET oledsim_bridge)
    target_link_libraries(oledsim_test_tools PRIVATE oledsim_bridge)
    target_compile_definitions(oledsim_test_tools PRIVATE HAS_BRIDGES)
endif()
set_source_files_properties(support/places.cpp PROPERTIES COMPILE_DEFINITIONS
    "SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";BUILD_DIR=\"${PROJECT_BINARY_DIR}\";SHARED_DIR=\"${OLEDSIM_SHARED_DIR}\"")

# Only Clang has libFuzzer. Elsewhere the entry point is just compiled, so that it cannot rot.
add_library(oledsim_fuzz_entry OBJECT fuzz/fuzzer.cpp)
target_link_libraries(oledsim_fuzz_entry PUBLIC oledsim_test_tools)
if(OLEDSIM_SANITIZE MATCHES "fuzzer")
    oledsim_add_program(oledsim_fuzz oledsim-fuzz)
    target_link_libraries(oledsim_fuzz PRIVATE oledsim_fuzz_entry -fsanitize=fuzzer)
endif()

find_package(GTest QUIET)
find_package(rapidcheck QUIET)
if(NOT GTest_FOUND OR NOT TARGET GTest::gmock OR NOT rapidcheck_FOUND)
    message(STATUS "oledsim: building without tests; they need libgtest-dev, libgmock-dev and librapidcheck-dev")
    return()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(oledsim_tests ${sources} support/main.cpp support/property.cpp support/runs.cpp support/wave.cpp)
target_link_libraries(oledsim_tests PRIVATE oledsim_test_tools oledsim_model_systemc oledsim::systemc GTest::gmock
                                            nlohmann_json::nlohmann_json rapidcheck)
target_compile_options(oledsim_tests PRIVATE -O0) # it compiles three times as fast, and runs no slower
# For programs that a test compiles and links with the library.
set(sanitizer_flags "")
if(OLEDSIM_SANITIZE)
    set(sanitizer_flags "-fsanitize=${OLEDSIM_SANITIZE}")
endif()
target_compile_definitions(oledsim_tests PRIVATE SANITIZER_FLAGS="${sanitizer_flags}")
target_precompile_headers(oledsim_tests PRIVATE ${oledsim_common_headers} <gmock/gmock.h> <filesystem>)
add_dependencies(oledsim_tests oledsim_products)

include(GoogleTest)
gtest_discover_tests(oledsim_tests NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)
