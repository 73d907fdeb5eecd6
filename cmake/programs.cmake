# Programs go to the top of the build folder, where oledsim looks for its helpers.
include(GNUInstallDirs)

# Everything that users get, without the tests and the benchmark.
add_custom_target(oledsim_products)

function(oledsim_add_program target file_name)
    add_executable(${target} ${ARGN})
    set_target_properties(${target} PROPERTIES OUTPUT_NAME ${file_name}
                                               RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
    target_link_options(${target} PRIVATE LINKER:--as-needed)
endfunction()

# A program that oledsim starts. Once installed, it is found in ../libexec/oledsim from oledsim's own folder.
function(oledsim_add_helper target file_name)
    oledsim_add_program(${target} ${file_name} ${ARGN})
    add_dependencies(oledsim_program ${target})
    install(TARGETS ${target} DESTINATION libexec/oledsim)
endfunction()
