# `cmake --install` and `cpack`.
include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/oledsim")
install(TARGETS oledsim_program oledsim_library EXPORT oledsimTargets)
install(TARGETS oledsim_systemc EXPORT oledsimSystemcTargets)
install(EXPORT oledsimTargets NAMESPACE oledsim:: DESTINATION "${package_dir}")
install(EXPORT oledsimSystemcTargets NAMESPACE oledsim:: DESTINATION "${package_dir}")
write_basic_package_version_file(oledsimConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/oledsimConfig.cmake cmake/oledsim_add_test.cmake "${PROJECT_BINARY_DIR}/oledsimConfigVersion.cmake"
        DESTINATION "${package_dir}")
install(DIRECTORY library/include/oledsim TYPE INCLUDE)
install(DIRECTORY traces examples model/modules DESTINATION "${CMAKE_INSTALL_DATADIR}/oledsim" USE_SOURCE_PERMISSIONS)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

function(oledsim_install_pc oledsim_pc_name oledsim_pc_requires)
    file(RELATIVE_PATH oledsim_pc_to_include "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
    configure_file(cmake/oledsim.pc.in ${oledsim_pc_name}.pc @ONLY)
    install(FILES "${PROJECT_BINARY_DIR}/${oledsim_pc_name}.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endfunction()
oledsim_install_pc(oledsim "")
oledsim_install_pc(oledsim-systemc "oledsim systemc")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "oledsim maintainers")
set(CPACK_PACKAGE_DESCRIPTION "Replays init code, captures and firmware against a model of the controller and\nits glass, checks bus timing and power sequences, and shows the picture.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "g++, nodejs") # for `oledsim sketch`
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libsystemc-dev, libgmock-dev")
include(CPack)
