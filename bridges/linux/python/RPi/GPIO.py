"""A stand-in for RPi.GPIO on /dev/gpiochip0. The real one maps the registers, where no one sees its stores."""

from __future__ import annotations

import fcntl
import os
import struct
import threading
from typing import Callable, Sequence, Union

VERSION = "0.7.1"
RPI_REVISION = 3
RPI_INFO = {"P1_REVISION": 3, "REVISION": "c03114", "TYPE": "Pi 4 Model B", "MANUFACTURER": "Sony UK",
            "PROCESSOR": "BCM2711", "RAM": "4G"}

LOW, HIGH = 0, 1
OUT, IN = 0, 1
UNKNOWN, BOARD, BCM = -1, 10, 11
PUD_OFF, PUD_DOWN, PUD_UP = 20, 21, 22
RISING, FALLING, BOTH = 31, 32, 33
SERIAL, SPI, I2C, HARD_PWM = 40, 41, 42, 43

_Several = Union[int, Sequence[int]]

# The line at each pin of the 40-pin header.
_HEADER = {3: 2, 5: 3, 7: 4, 8: 14, 10: 15, 11: 17, 12: 18, 13: 27, 15: 22, 16: 23, 18: 24, 19: 10, 21: 9,
           22: 25, 23: 11, 24: 8, 26: 7, 27: 0, 28: 1, 29: 5, 31: 6, 32: 12, 33: 13, 35: 19, 36: 16, 37: 26,
           38: 20, 40: 21}
_HIGHEST_LINE = 53

# From the first ABI of linux/gpio.h.
_GET_HANDLE, _GET_VALUES, _SET_VALUES, _SET_CONFIG = 0xC16CB403, 0xC040B408, 0xC040B409, 0xC054B40A
_INPUT, _OUTPUT = 1, 2
_BIASES = {PUD_OFF: 0, PUD_UP: 32, PUD_DOWN: 64}
_HANDLE_REQUEST = struct.Struct("I252xIB63x32sIi")

_mode: int | None = None
_handles: dict[int, int] = {}
_directions: dict[int, int] = {}


def _each(given: _Several) -> list[int]:
    return list(given) if isinstance(given, Sequence) else [given]


def _line(channel: int) -> int:
    if _mode is None:
        raise RuntimeError("Please set pin numbering mode using GPIO.setmode(GPIO.BOARD) or GPIO.setmode(GPIO.BCM)")
    line = _HEADER.get(channel, -1) if _mode == BOARD else channel
    if not 0 <= line <= _HIGHEST_LINE:
        raise ValueError(f"channel {channel} is no GPIO line of a Raspberry Pi")
    return line


def _configure(line: int, flags: int, level: int) -> None:
    if line in _handles:
        fcntl.ioctl(_handles[line], _SET_CONFIG, struct.pack("IB79x", flags, level))
        return
    request = bytearray(_HANDLE_REQUEST.pack(line, flags, level, b"RPi.GPIO", 1, -1))
    with open("/dev/gpiochip0", "rb", buffering=0) as chip:
        fcntl.ioctl(chip, _GET_HANDLE, request)
    _handles[line] = _HANDLE_REQUEST.unpack(request)[-1]


def setmode(mode: int) -> None:
    global _mode
    if mode not in (BOARD, BCM) or _mode not in (None, mode):
        raise ValueError("the mode is BOARD or BCM, and cannot be changed before cleanup()")
    _mode = mode


def getmode() -> int | None:
    return _mode


def setwarnings(flag: bool) -> None:
    """There are no warnings to switch."""


def setup(channel: _Several, direction: int, pull_up_down: int = PUD_OFF, initial: int = -1) -> None:
    if direction not in (IN, OUT) or pull_up_down not in _BIASES:
        raise ValueError("setup() takes IN or OUT, and PUD_OFF, PUD_UP or PUD_DOWN")
    for each in _each(channel):
        line = _line(each)
        level = input(each) if initial == -1 and _directions.get(line) == OUT else int(initial not in (-1, LOW))
        _configure(line, _OUTPUT if direction == OUT else _INPUT | _BIASES[pull_up_down], level)
        _directions[line] = direction


def output(channel: _Several, value: _Several) -> None:
    channels = _each(channel)
    values = _each(value) if isinstance(value, Sequence) else [value] * len(channels)
    if len(values) != len(channels):
        raise RuntimeError("output() needs one value, or one for each channel")
    for each, level in zip(channels, values):
        if _directions.get(_line(each)) != OUT:
            raise RuntimeError(f"channel {each} has not been set up as an output")
        fcntl.ioctl(_handles[_line(each)], _SET_VALUES, struct.pack("?63x", level))


def input(channel: int) -> int:
    if _line(channel) not in _handles:
        raise RuntimeError(f"channel {channel} has not been set up")
    return fcntl.ioctl(_handles[_line(channel)], _GET_VALUES, bytes(64))[0]


def gpio_function(channel: int) -> int:
    return _directions.get(_line(channel), IN)


def cleanup(channel: _Several | None = None) -> None:
    global _mode
    for line in list(_handles) if channel is None else [_line(each) for each in _each(channel)]:
        if _directions.pop(line, None) is not None:
            _configure(line, _INPUT, LOW)
            os.close(_handles.pop(line))
    if channel is None:
        _mode = None


# Nothing moves an input, so no edge ever comes.

def add_event_detect(gpio: int, edge: int, callback: Callable[[int], object] | None = None,
                     bouncetime: int = 0) -> None:
    input(gpio)


def add_event_callback(gpio: int, callback: Callable[[int], object]) -> None:
    input(gpio)


def remove_event_detect(channel: int) -> None:
    _line(channel)


def event_detected(channel: int) -> bool:
    return False


def wait_for_edge(channel: int, edge: int, bouncetime: int = 0, timeout: int = -1) -> None:
    threading.Event().wait(None if timeout < 0 else timeout / 1000)


class PWM:
    """The pin is simply high while the duty cycle is above a half."""

    def __init__(self, channel: int, frequency: float) -> None:
        self._channel = channel

    def start(self, dutycycle: float) -> None:
        output(self._channel, dutycycle > 50)

    ChangeDutyCycle = start

    def ChangeFrequency(self, frequency: float) -> None:
        """It makes no difference."""

    def stop(self) -> None:
        self.start(0)
