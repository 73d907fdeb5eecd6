"""MicroPython's time module, on the simulated clock. It begins on 1 January 2021, as a Pico's does."""

import board_link

_TICKS_PERIOD = 1 << 30
_START = 1609459200
_DAY = 86400


def sleep(seconds: float) -> None:
    sleep_us(int(seconds * 1e6))


def sleep_ms(milliseconds: int) -> None:
    sleep_us(milliseconds * 1000)


def sleep_us(microseconds: int) -> None:
    board_link.wait(max(int(microseconds) * 1000, board_link.CALL_TIME))


def _elapsed() -> int:
    board_link.wait()
    return board_link.now()


def ticks_ms() -> int:
    return _elapsed() // 1_000_000 % _TICKS_PERIOD


def ticks_us() -> int:
    return _elapsed() // 1000 % _TICKS_PERIOD


ticks_cpu = ticks_us


def ticks_add(ticks: int, delta: int) -> int:
    return (ticks + delta) % _TICKS_PERIOD


def ticks_diff(later: int, earlier: int) -> int:
    return (later - earlier + _TICKS_PERIOD // 2) % _TICKS_PERIOD - _TICKS_PERIOD // 2


def time_ns() -> int:
    return _START * 1_000_000_000 + _elapsed()


def time() -> int:
    return time_ns() // 1_000_000_000


def set_time(seconds: int) -> None:
    """For machine.RTC."""
    global _START
    _START += seconds - time()


def _days_before(year: int, month: int) -> int:
    """From 1970. Years are counted from March, so that the leap day comes last."""
    year, month = divmod(year * 12 + month - 3, 12)
    return year * 365 + year // 4 - year // 100 + year // 400 + (153 * month + 2) // 5 - 719468


def mktime(date: "tuple[int, ...]") -> int:
    return (_days_before(date[0], date[1]) + date[2] - 1) * _DAY + date[3] * 3600 + date[4] * 60 + date[5]


def localtime(seconds: "int | None" = None) -> "tuple[int, ...]":
    days, rest = divmod(time() if seconds is None else int(seconds), _DAY)
    year, month = 1970 + days // 366, 1
    while _days_before(year, month + 1) <= days:
        year, month = year + month // 12, month % 12 + 1
    return (year, month, days - _days_before(year, month) + 1, rest // 3600, rest // 60 % 60, rest % 60,
            (days + 3) % 7, days - _days_before(year, 1) + 1)


gmtime = localtime
