"""Errors whose texts are the `exceptions` of translations/en.json."""

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from .const import DOMAIN


class _Translated(HomeAssistantError):
    def __init__(self, key: str, **placeholders: str) -> None:
        super().__init__(
            translation_domain=DOMAIN, translation_key=key, translation_placeholders=placeholders
        )


class Unreachable(_Translated):
    """The bridge cannot be asked just now."""


class InvalidCall(_Translated, ServiceValidationError):
    """The caller's mistake; asking again will not help."""


class Refused(InvalidCall):
    """The bridge answered with an error."""

    def __init__(self, bridge_id: str, reason: str) -> None:
        super().__init__("refused", bridge=bridge_id, reason=reason)
        self.reason = reason
