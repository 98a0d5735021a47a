"""I2C LED driver chips as Home Assistant lights. These modules are internal."""

__version__ = "0.1.0"
