"""MicroPython's machine module, on the bridge's pins and buses. A bus has pins of its own, whichever it is given."""

import board_link as link
import board_time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Iterable

_ENODEV = 19
_FIRST_NAMED_PIN = 80


class Pin:
    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8

    _all: "dict[int, Pin]" = {}
    _names: "list[object]" = []
    _mode, _level, _trigger, _seen = IN, 0, 0, 0
    _pull: "int | None" = None
    _handler: "Callable[[Pin], object] | None" = None
    _number = 0

    def __new__(cls, id: object, *settings: object, **more: object) -> "Pin":
        """There is one object for each pin, as on a board."""
        if isinstance(id, Pin):
            return id
        if not isinstance(id, int):
            if id not in cls._names:
                cls._names.append(id)
            id = _FIRST_NAMED_PIN + cls._names.index(id)
        if not 0 <= id < link.PIN_COUNT:
            raise ValueError("invalid pin")
        if id not in cls._all:
            cls._all[id] = object.__new__(cls)
            cls._all[id]._number = id
        return cls._all[id]

    def __init__(self, id: object, mode: int = -1, pull: "int | None" = -1, value: object = None, **more: int):
        if mode != -1 or pull != -1 or value is not None:
            self.init(mode, pull, value)

    def __repr__(self) -> str:
        return "Pin(%d)" % self._number

    def init(self, mode: int = -1, pull: "int | None" = -1, value: object = None, **more: int) -> None:
        self._mode = self._mode if mode == -1 else mode
        self._pull = self._pull if pull == -1 else pull
        self.value(self._level if value is None else value)

    def value(self, level: object = None) -> "int | None":
        link.wait()
        if level is None:
            return link.ask(link.READ_PIN, self._number)[0]
        self._level = 1 if level else 0
        if self._mode == Pin.OUT or (self._mode == Pin.OPEN_DRAIN and not level):
            state = link.HIGH if level else link.LOW
        else:
            state = {Pin.PULL_UP: link.PULLED_UP, Pin.PULL_DOWN: link.PULLED_DOWN}.get(self._pull or 0, link.FLOATING)
        link.send(link.SET_PIN, self._number, state)
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    high, low = on, off

    def toggle(self) -> None:
        self.value(1 - self._level)

    def irq(self, handler: "Callable[[Pin], object] | None" = None, trigger: int = 12, **more: object) -> None:
        if not self._trigger:
            link.watchers.append(self._watch)
        self._handler, self._trigger, self._seen = handler, trigger | 1, self.value() or 0

    def _watch(self) -> None:
        before, self._seen = self._seen, link.ask(link.READ_PIN, self._number)[0]
        if self._handler and self._seen != before and self._trigger & (Pin.IRQ_FALLING if before else Pin.IRQ_RISING):
            self._handler(self)


def _unit_of(id: object) -> int:
    return id % link.BUS_UNITS if isinstance(id, int) and id > 0 else 0


class I2C:
    def __init__(self, id: object = -1, scl: object = None, sda: object = None, freq: int = 400_000, **more: object):
        self._unit, self._rate, self._raw = _unit_of(id), freq, b""

    def init(self, scl: object = None, sda: object = None, freq: int = 400_000, **more: object) -> None:
        self._rate = freq

    def _transfer(self, address: int, data: bytes, stop: bool, reads: int = 0) -> bytes:
        link.wait()
        value = address & 0x7F | reads | (link.I2C_STOPS if stop else 0)
        acknowledged, read = link.ask(link.I2C, self._unit, value, int(self._rate), data)
        if not acknowledged:
            raise OSError(_ENODEV)
        return read

    def scan(self) -> "list[int]":
        return [address for address in range(0x08, 0x78)
                if link.ask(link.I2C, self._unit, address | link.I2C_STOPS, int(self._rate))[0]]

    def writeto(self, addr: int, buf: bytes, stop: bool = True) -> int:
        return self.writevto(addr, (buf,), stop)

    def writevto(self, addr: int, vector: "Iterable[bytes]", stop: bool = True) -> int:
        data = b"".join(_bytes_of(each) for each in vector)
        self._transfer(addr, data, stop)
        return len(data)

    def readfrom(self, addr: int, nbytes: int, stop: bool = True) -> bytes:
        return self._transfer(addr, bytes(nbytes), stop, link.I2C_READS)

    def readfrom_into(self, addr: int, buf: bytearray, stop: bool = True) -> None:
        buf[:] = self.readfrom(addr, len(buf), stop)

    def writeto_mem(self, addr: int, memaddr: int, buf: bytes, addrsize: int = 8) -> None:
        self.writevto(addr, (memaddr.to_bytes(addrsize // 8, "big"), buf))

    def readfrom_mem(self, addr: int, memaddr: int, nbytes: int, addrsize: int = 8) -> bytes:
        self.writeto(addr, memaddr.to_bytes(addrsize // 8, "big"), False)
        return self.readfrom(addr, nbytes)

    def readfrom_mem_into(self, addr: int, memaddr: int, buf: bytearray, addrsize: int = 8) -> None:
        buf[:] = self.readfrom_mem(addr, memaddr, len(buf), addrsize)

    # What older drivers write between start() and stop() goes out as one message.

    def start(self) -> None:
        self._send_raw(False)

    def write(self, buf: bytes) -> int:
        self._raw += _bytes_of(buf)
        return len(buf)

    def stop(self) -> None:
        self._send_raw(True)

    def _send_raw(self, stop: bool) -> None:
        raw, self._raw = self._raw, b""
        if raw:
            link.ask(link.I2C, self._unit, raw[0] >> 1 | (link.I2C_STOPS if stop else 0), int(self._rate), raw[1:])


class SPI:
    MSB, LSB = 0, 1

    def __init__(self, id: object = -1, baudrate: int = 1_000_000, **settings: int):
        self._unit, self._wanted, self._rate = _unit_of(id), 0, 0
        self._format = {"polarity": 0, "phase": 0, "firstbit": SPI.MSB}
        self.init(baudrate, **settings)

    def init(self, baudrate: int = 0, **settings: int) -> None:
        if baudrate and baudrate != self._wanted:
            self._wanted, self._rate = baudrate, link.ask(link.SPI_RATE, rate=int(baudrate))[0]
        self._format.update(settings)
        self.write(b"")

    def deinit(self) -> None:
        """Its pins stay as they are."""

    def write(self, buf: bytes) -> None:
        data = _bytes_of(buf)
        mode = self._format["polarity"] * 2 + self._format["phase"] + self._format["firstbit"] * link.SPI_LSB_FIRST
        link.send(link.SPI, self._unit, mode, self._rate, data)
        link.wait(len(data) * 8_000_000_000 // self._rate + link.CALL_TIME)

    def read(self, nbytes: int, write: int = 0) -> bytes:
        self.write(bytes((write,)) * nbytes)
        return bytes(nbytes)

    def readinto(self, buf: bytearray, write: int = 0) -> None:
        buf[:] = self.read(len(buf), write)

    def write_readinto(self, write_buf: bytes, read_buf: bytearray) -> None:
        self.write(write_buf)
        read_buf[:] = bytes(len(read_buf))


class SoftI2C(I2C):
    def __init__(self, scl: object = None, sda: object = None, freq: int = 400_000, **more: object):
        super().__init__(0, freq=freq)


class SoftSPI(SPI):
    """Bit by bit, a board gets no faster than this."""

    def __init__(self, baudrate: int = 500_000, **settings: int):
        super().__init__(0, baudrate, **settings)

    def init(self, baudrate: int = 0, **settings: int) -> None:
        super().init(min(baudrate, 2_000_000), **settings)


def _bytes_of(buffer: bytes) -> bytes:
    """Unlike bytes(), it refuses a list or a number, as a board does."""
    return bytes(memoryview(buffer))


class Timer:
    ONE_SHOT, PERIODIC = 0, 1

    def __init__(self, id: int = -1, mode: int = 1, period: int = 1000, freq: float = 0,
                 callback: "Callable[[Timer], object] | None" = None):
        self._watcher = self._watch
        self.init(mode, period, freq, callback)

    def init(self, mode: int = 1, period: int = 1000, freq: float = 0,
             callback: "Callable[[Timer], object] | None" = None) -> None:
        self.deinit()
        self._mode, self._callback = mode, callback
        self._period = int(1e9 / freq) if freq else period * link.MILLISECOND
        self._due = link.now() + self._period
        if callback:
            link.watchers.append(self._watcher)

    def deinit(self) -> None:
        if self._watcher in link.watchers:
            link.watchers.remove(self._watcher)

    def _watch(self) -> None:
        if link.now() < self._due or not self._callback:
            return
        self._due = max(self._due + self._period, link.now())
        if self._mode == Timer.ONE_SHOT:
            self.deinit()
        self._callback(self)


class RTC:
    def datetime(self, given: "tuple[int, ...] | None" = None) -> "tuple[int, ...] | None":
        if given:
            board_time.set_time(board_time.mktime(given[:3] + given[4:7]))
            return None
        now = board_time.localtime()
        return now[:3] + now[6:7] + now[3:6] + (0,)


class _Unconnected:
    """Takes any settings, and nothing comes of them."""

    def __init__(self, *settings: object, **more: object):
        link.wait()

    def _set(self, *settings: object, **more: object) -> int:
        link.wait()
        return 0

    init = deinit = _set


class ADC(_Unconnected):
    """It reads half its range."""

    ATTN_0DB, ATTN_2_5DB, ATTN_6DB, ATTN_11DB = range(4)
    WIDTH_9BIT, WIDTH_10BIT, WIDTH_11BIT, WIDTH_12BIT = range(4)
    CORE_TEMP = 4
    atten = width = _Unconnected._set

    def read_u16(self) -> int:
        link.wait()
        return 0x8000

    def read(self) -> int:
        return self.read_u16() >> 4


class PWM(_Unconnected):
    freq = duty = duty_u16 = duty_ns = _Unconnected._set


class WDT(_Unconnected):
    feed = _Unconnected._set


def freq(hertz: int = 0) -> int:
    return hertz or 160_000_000


def unique_id() -> bytes:
    return b"oledsim\0"


def idle() -> None:
    link.wait(link.MILLISECOND)


def lightsleep(time_ms: int = 0) -> None:
    board_time.sleep_ms(time_ms)


def reset(time_ms: int = 0) -> None:
    link.send(link.UNIT_LACKING, data=b"a restart or deep sleep")
    link.watchers.clear()
    raise SystemExit


deepsleep = soft_reset = reset
