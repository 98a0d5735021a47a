"""NXP's PCA9685. Page and figure numbers are those of its datasheet, rev. 4."""

from .chip import Pca9685, Pca9685Readings, Pulse

__all__ = ["Pca9685", "Pca9685Readings", "Pulse"]
