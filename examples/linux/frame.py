#!/usr/bin/python3
"""A Raspberry Pi script, with nothing in it that knows of oledsim.

    oledsim exec --module ssd1306-128x32 --expect examples/frame.pbm -- examples/linux/frame.py
"""
from luma.core.interface.serial import i2c
from luma.core.render import canvas
from luma.oled.device import ssd1306

device = ssd1306(i2c(port=1, address=0x3C), width=128, height=32)
device.persist = True  # or luma switches the display off when the script ends
with canvas(device) as draw:
    draw.rectangle(device.bounding_box, outline="white")
    draw.rectangle((0, 0, 7, 7), fill="white")
