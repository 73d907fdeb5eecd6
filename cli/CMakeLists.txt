add_library(oledsim_cli STATIC arguments.cpp commands.cpp)
target_link_libraries(oledsim_cli PUBLIC oledsim_bench PRIVATE CLI11::CLI11)
# CLI11 is large and runs once, so optimising it costs more build time than it could ever save.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O1
                            COMPILE_DEFINITIONS OLEDSIM_VERSION="${PROJECT_VERSION}")

oledsim_add_program(oledsim_program oledsim main.cpp huge_heap.cpp)
target_link_libraries(oledsim_program PRIVATE oledsim_cli)
set_target_properties(oledsim_program PROPERTIES EXPORT_NAME program)
add_executable(oledsim::program ALIAS oledsim_program)
add_dependencies(oledsim_products oledsim_program)

# Loading SDL2 and the fifty libraries behind it takes longer than a whole run, so the window has a program
# of its own.
if(oledsim_has_viewer)
    oledsim_add_helper(oledsim_view oledsim-view view_main.cpp)
    target_link_libraries(oledsim_view PRIVATE oledsim_cli oledsim_viewer)
    # The window offers the traces as examples, and looks for them beside itself.
    file(CREATE_LINK "${PROJECT_SOURCE_DIR}/traces" "${PROJECT_BINARY_DIR}/oledsim-traces" SYMBOLIC)
    file(CREATE_LINK "../../${CMAKE_INSTALL_DATADIR}/oledsim/traces" "${CMAKE_CURRENT_BINARY_DIR}/oledsim-traces" SYMBOLIC)
    install(FILES "${CMAKE_CURRENT_BINARY_DIR}/oledsim-traces" DESTINATION libexec/oledsim)
    install(FILES oledsim.desktop DESTINATION "${CMAKE_INSTALL_DATADIR}/applications")
endif()
