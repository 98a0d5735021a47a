"""What the card's tests share."""

from tests.homeassistant.home import FULL_SCALE_MA

MARKUP = "<img src=x> & <b>post</b>"
LIGHTS = {
    "door": {"chip": "keys", "output": "uled1", "name": "Front door"},
    "mail": {"chip": "keys", "output": "uled2", "name": MARKUP},
    "status": {"chip": "panel", "red": "d7", "green": "d8", "blue": "d9"},
    "row": {"members": ["door", "mail"]},
}
DOOR_LIT = {"keys_uled1": FULL_SCALE_MA["keys"]}


def led(page, light):
    return page.locator(f"[data-light={light}]")


def glow(page, light):
    return led(page, light).locator(".glow")
