"""A MicroPython script, with nothing in it that knows of oledsim.

    oledsim sketch examples/sketch/main.py --module ssd1306-128x32 --expect examples/frame.pbm
"""
import framebuf  # type: ignore[import]
from machine import I2C, Pin

i2c = I2C(0, scl=Pin(5), sda=Pin(4))
pixels = bytearray(128 * 4)
canvas = framebuf.FrameBuffer(pixels, 128, 32, framebuf.MONO_VLSB)
canvas.rect(0, 0, 128, 32, 1)
canvas.fill_rect(0, 0, 8, 8, 1)

i2c.writeto(0x3C, bytes.fromhex("00 AE A8 1F DA 02 A1 C8 20 00 22 00 03 8D 14"))
i2c.writevto(0x3C, (b"\x40", pixels))
i2c.writeto(0x3C, b"\x00\xAF")
