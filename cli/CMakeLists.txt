add_library(oledsim_cli STATIC arguments.cpp commands.cpp)
target_link_libraries(oledsim_cli PUBLIC oledsim_testbench PRIVATE CLI11::CLI11)
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_DEFINITIONS OLEDSIM_VERSION="${PROJECT_VERSION}")

function(oledsim_add_program target file_name)
    add_executable(${target} ${ARGN})
    set_target_properties(${target} PROPERTIES OUTPUT_NAME ${file_name}
                                               RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
endfunction()

oledsim_add_program(oledsim_program oledsim main.cpp)
target_link_libraries(oledsim_program PRIVATE oledsim_cli)

# Loading SDL2 and the fifty libraries behind it takes longer than a whole run, so the window has a program
# of its own.
if(oledsim_has_viewer)
    oledsim_add_program(oledsim_view oledsim-view view_main.cpp)
    target_link_libraries(oledsim_view PRIVATE oledsim_cli oledsim_viewer)
    add_dependencies(oledsim_program oledsim_view)
endif()
