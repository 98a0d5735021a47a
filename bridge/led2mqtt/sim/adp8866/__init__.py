"""Analog Devices' ADP8866. Table and figure numbers are those of its datasheet, Rev. A."""

from .chip import Adp8866, Adp8866Readings

__all__ = ["Adp8866", "Adp8866Readings"]
