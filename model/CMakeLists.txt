# The built-in modules are the TOML files of modules/, compiled in as text.
file(GLOB module_files CONFIGURE_DEPENDS modules/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${module_files})
set(embedded "")
foreach(file IN LISTS module_files)
    get_filename_component(name "${file}" NAME_WLE)
    file(READ "${file}" text)
    string(APPEND embedded "{\"${name}\", R\"toml(${text})toml\"},\n")
endforeach()
file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/builtin_modules.new" "${embedded}")
configure_file("${CMAKE_CURRENT_BINARY_DIR}/builtin_modules.new" builtin_modules.inc COPYONLY)

file(GLOB sources CONFIGURE_DEPENDS base/*.cpp chip/*.cpp core/*.cpp checks/*.cpp bus/*.cpp)
add_library(oledsim_model STATIC ${sources})
target_include_directories(oledsim_model PUBLIC "${PROJECT_SOURCE_DIR}" PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(oledsim_model PUBLIC fmt::fmt PRIVATE tomlplusplus::tomlplusplus)

add_library(oledsim_model_systemc STATIC systemc/sc_display.cpp)
target_link_libraries(oledsim_model_systemc PUBLIC oledsim_model PkgConfig::systemc)
