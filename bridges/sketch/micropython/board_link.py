"""The script's clock, and its link to the bridge, as in ../core/oledsim_requests.h."""

import struct

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

TIME, PRINT, SET_PIN, READ_PIN, I2C, SPI_RATE, SPI, UNIT_OFF, UNIT_LACKING, OVERFLOW, BUSY, FAILED = range(12)
FLOATING, PULLED_UP, PULLED_DOWN, LOW, HIGH = range(5)
I2C_READS, I2C_STOPS, SPI_LSB_FIRST = 0x100, 0x200, 4
PIN_COUNT, BUS_UNITS = 100, 2

# In nanoseconds. A call costs time, so that a loop which only polls still gets somewhere.
CALL_TIME = 10_000
MILLISECOND = 1_000_000

_link = open("/oledsim/link", "r+b")
_now = 0
_next_tick = 0
# Timers and pin interrupts. Each is called once a millisecond.
watchers: "list[Callable[[], None]]" = []
_is_watching = False


def now() -> int:
    return _now


def send(what: int, target: int = 0, value: int = 0, rate: int = 0, data: bytes = b"") -> None:
    _link.write(struct.pack("<6Iq", what, target, value, rate, 0, len(data), _now) + data)


def ask(what: int, target: int = 0, value: int = 0, rate: int = 0, data: bytes = b"") -> "tuple[int, bytes]":
    global _now
    send(what, target, value, rate, data)
    _now, answer, size = struct.unpack("<q2I", _link.read(16))
    return answer, _link.read(size) if size else b""


def wait(nanoseconds: int = CALL_TIME) -> None:
    global _now, _next_tick, _is_watching
    end = _now + nanoseconds
    while _next_tick <= end:
        _now = max(_now, _next_tick if watchers else end)
        _next_tick = _now + MILLISECOND
        send(TIME)
        if not _is_watching:
            _is_watching = True
            try:
                for watcher in tuple(watchers):
                    watcher()
            finally:
                _is_watching = False
    _now = max(_now, end)
