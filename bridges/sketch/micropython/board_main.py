"""Runs the user's script, and tells the bridge where it has failed."""

import builtins
import io
import os
import random
import sys

import board_link as link
import board_time


def _report(error: BaseException) -> None:
    trace = io.StringIO()
    getattr(sys, "print_exception")(error, trace)
    lines = [line for line in trace.getvalue().splitlines() if '"/oledsim/' not in line]
    print("\n".join(lines))
    file, number, cause = "", 0, []
    for line in lines[1:]:
        if line.startswith('  File "'):
            file, rest = line[8:].rsplit('", line ', 1)
            number = int(rest.split(",")[0])
        else:
            cause.append(line)
    link.send(link.FAILED, value=number, data=(" ".join(cause) + "\0" + file).encode())


def run() -> None:
    with open("/oledsim/arguments") as arguments:
        script, *libraries = arguments.read().split("\0")
    folder = script.rsplit("/", 1)[0] or "/"
    os.chdir(folder)
    sys.path[1:1] = [folder, folder + "/lib"] + libraries
    sys.modules["time"] = sys.modules["utime"] = board_time
    # Viper's casts, since its functions run as plain Python.
    for name in ("ptr8", "uint"):
        setattr(builtins, name, lambda value: value)
    random.seed(1)
    link.send(link.TIME)
    try:
        with open(script, "rb") as source:
            exec(compile(source.read(), script, "exec"), {"__name__": "__main__", "__file__": script})
        while link.watchers:
            link.wait(link.MILLISECOND)
    except SystemExit:
        pass
    except BaseException as error:
        _report(error)
    link.send(link.TIME)
