"""Callbacks that hear of one object's changes."""

from homeassistant.core import CALLBACK_TYPE, callback


class Listeners:
    def __init__(self) -> None:
        self._callbacks: list[CALLBACK_TYPE] = []

    @callback
    def async_add(self, listener: CALLBACK_TYPE) -> CALLBACK_TYPE:
        """Call it, until the returned function is called."""
        self._callbacks.append(listener)
        return lambda: self._callbacks.remove(listener)

    @callback
    def async_notify(self) -> None:
        for listener in list(self._callbacks):
            listener()
