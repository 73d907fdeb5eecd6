# The examples as a project of their own, which is also how your project would use oledsim:
#   cmake -S examples -B build-examples -DCMAKE_PREFIX_PATH=PREFIX      with an installed oledsim, or
#   cmake -S examples -B build-examples -DOLEDSIM_GIT=URL               to fetch and build it.
cmake_minimum_required(VERSION 3.20)
project(oledsim_examples LANGUAGES C CXX)
enable_testing()

if(OLEDSIM_GIT)
    include(FetchContent)
    FetchContent_Declare(oledsim GIT_REPOSITORY "${OLEDSIM_GIT}" GIT_TAG main)
    FetchContent_MakeAvailable(oledsim)
else()
    find_package(oledsim REQUIRED)
endif()

add_executable(plain_c unit_test/plain_c.c unit_test/driver.c)
target_link_libraries(plain_c PRIVATE oledsim::oledsim)
add_test(NAME plain_c COMMAND plain_c WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")

find_package(GTest)
if(GTest_FOUND)
    add_executable(driver_test unit_test/driver_test.cpp unit_test/driver.c bit_bang/bit_bang_test.cpp)
    target_link_libraries(driver_test PRIVATE oledsim::oledsim GTest::gmock_main)
    add_test(NAME driver_test COMMAND driver_test WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
endif()

if(TARGET oledsim::systemc)
    add_executable(platform systemc/platform.cpp)
    target_link_libraries(platform PRIVATE oledsim::systemc)
    add_test(NAME platform COMMAND platform "${CMAKE_CURRENT_SOURCE_DIR}/frame.pbm")
    add_subdirectory(verilator)
endif()

oledsim_add_test(ci/init.oled ci/listing.txt OPTIONS --strict --module ssd1306-128x32)
