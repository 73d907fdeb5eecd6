find_package(verilator QUIET)
if(NOT verilator_FOUND)
    message(STATUS "The Verilog example is left out; it needs verilator")
    return()
endif()

add_executable(verilog_bench bench.cpp)
verilate(verilog_bench SYSTEMC SOURCES oled_driver.v)
target_link_libraries(verilog_bench PUBLIC oledsim::systemc)

# 8.3 MHz is within the SSD1306's 10 MHz, and 12.5 MHz is not.
add_test(NAME verilog_legal COMMAND verilog_bench 3)
add_test(NAME verilog_too_fast COMMAND verilog_bench 2)
set_tests_properties(verilog_too_fast PROPERTIES PASS_REGULAR_EXPRESSION "error: [^\n]* 80 ns[^\n]*spi.t_cycle")
