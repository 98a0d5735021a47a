"""Analog Devices ADP8866: nine sinks with blink, heartbeat and fade timers."""
