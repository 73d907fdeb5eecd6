# cmake -DROOT=FOLDER -P check_layers.cmake fails if a file includes one from a folder that its own may not
# depend on. Each rule is a folder, then what it may include besides itself. docs/architecture.md explains.
set(model "model/base model/chip model/core model/checks model/bus")
set(rules
    "model/base"
    "model/chip model/base"
    "model/core model/base model/chip"
    "model/checks model/base model/chip model/core"
    "model/bus ${model}"
    "model/diagnosis ${model}"
    "model/systemc ${model}"
    "testbench/io model"
    "testbench/image model testbench/io"
    "testbench/stimulus model testbench/io testbench/image"
    "testbench/run model testbench/io testbench/image testbench/stimulus testbench/input/formats.h testbench/input/program/host_program.h"
    # The VCD writer shares its header comment with the reader.
    "testbench/report model testbench/io testbench/image testbench/run testbench/input/capture/vcd_setup.h")

# Every folder under input/ has the same rule, so a new one needs no line here.
file(GLOB kinds RELATIVE "${ROOT}" "${ROOT}/testbench/input/*")
foreach(kind IN LISTS kinds)
    if(IS_DIRECTORY "${ROOT}/${kind}")
        list(APPEND rules "${kind} model testbench/io testbench/stimulus")
    endif()
endforeach()
list(APPEND rules "testbench/input model testbench/io testbench/stimulus")

file(GLOB_RECURSE files RELATIVE "${ROOT}" "${ROOT}/model/*.h" "${ROOT}/model/*.cpp" "${ROOT}/testbench/*.h"
     "${ROOT}/testbench/*.cpp")
foreach(file IN LISTS files)
    set(allowed "")
    foreach(rule IN LISTS rules)
        string(REPLACE " " ";" folders "${rule}")
        list(GET folders 0 own)
        if(NOT allowed AND file MATCHES "^${own}/")
            list(JOIN folders "|" allowed)
        endif()
    endforeach()
    if(NOT allowed)
        message(SEND_ERROR "${file}: its folder has no rule in cmake/check_layers.cmake")
        continue()
    endif()
    file(STRINGS "${ROOT}/${file}" includes REGEX "^#include \"[^\"]*/")
    foreach(line IN LISTS includes)
        if(NOT line MATCHES "^#include \"(${allowed})[/\"]" OR line MATCHES "\\.\\./")
            message(SEND_ERROR "${file} may not have: ${line}")
        endif()
    endforeach()
endforeach()
