# oledsim_add_test(<input>... [OPTIONS <option>...] [PREFIX <text>] [OUTPUT_DIR <folder>])
#
# Adds one CTest test for each input, so that `ctest -j` checks them in parallel. A test is named PREFIX
# (default "oledsim.") and the input's file name, and runs `oledsim run` with OPTIONS. If a .pbm of the same
# stem lies beside the input, the glass must match it. The JUnit and JSON reports, the picture and any
# difference image go to OUTPUT_DIR (default oledsim-results in the current build folder).
function(oledsim_add_test)
    cmake_parse_arguments(PARSE_ARGV 0 arg "" "PREFIX;OUTPUT_DIR" "OPTIONS")
    if(NOT arg_UNPARSED_ARGUMENTS)
        message(FATAL_ERROR "oledsim_add_test: no input was given")
    endif()
    if(NOT DEFINED arg_PREFIX)
        set(arg_PREFIX "oledsim.")
    endif()
    if(NOT DEFINED arg_OUTPUT_DIR)
        set(arg_OUTPUT_DIR oledsim-results)
    endif()
    get_filename_component(folder "${arg_OUTPUT_DIR}" ABSOLUTE BASE_DIR "${CMAKE_CURRENT_BINARY_DIR}")
    file(MAKE_DIRECTORY "${folder}")
    foreach(input IN LISTS arg_UNPARSED_ARGUMENTS)
        get_filename_component(input "${input}" ABSOLUTE)
        get_filename_component(name "${input}" NAME)
        string(REGEX REPLACE "\\.[^./]*$" "" stem "${input}")
        set(options ${arg_OPTIONS})
        if(EXISTS "${stem}.pbm" AND NOT "--expect" IN_LIST options)
            list(APPEND options --expect "${stem}.pbm")
        endif()
        set(out "${folder}/${arg_PREFIX}${name}")
        add_test(NAME "${arg_PREFIX}${name}"
                 COMMAND oledsim::program run "${input}" ${options} --junit "${out}.xml" --json "${out}.json"
                         --png "${out}.png" --diff "${out}.diff.png"
                 WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
    endforeach()
endfunction()
