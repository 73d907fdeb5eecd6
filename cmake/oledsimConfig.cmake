# Gives oledsim::oledsim, oledsim::program and oledsim_add_test(), and oledsim::systemc where SystemC is installed.
include("${CMAKE_CURRENT_LIST_DIR}/oledsimTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/oledsim_add_test.cmake")

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
    pkg_check_modules(systemc QUIET IMPORTED_TARGET systemc)
endif()
if(TARGET PkgConfig::systemc)
    include("${CMAKE_CURRENT_LIST_DIR}/oledsimSystemcTargets.cmake")
elseif("systemc" IN_LIST oledsim_FIND_COMPONENTS)
    set(oledsim_FOUND FALSE)
    set(oledsim_NOT_FOUND_MESSAGE "oledsim::systemc needs pkg-config and SystemC (libsystemc-dev)")
endif()
