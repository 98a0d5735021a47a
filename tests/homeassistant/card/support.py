"""What the card's tests share."""

from playwright.sync_api import expect

from tests.homeassistant.home import FULL_SCALE_MA

MARKUP = "<img src=x> & <b>post</b>"
LIGHTS = {
    "door": {"chip": "keys", "output": "uled1", "name": "Front door"},
    "mail": {"chip": "keys", "output": "uled2", "name": MARKUP},
    "status": {"chip": "panel", "red": "d7", "green": "d8", "blue": "d9"},
    "row": {"members": ["door", "mail"]},
}
DOOR_LIT = {"keys_uled1": FULL_SCALE_MA["keys"]}
# A style of a glowing dot at these times, in milliseconds, of its animation.
SAMPLE = """(glow, [property, times]) => times.map((time) => {
    const [animation] = glow.getAnimations();
    animation.currentTime = time;
    return getComputedStyle(glow)[property];
})"""


def led(page, light):
    return page.locator(f"[data-light={light}]")


def glow(page, light):
    return led(page, light).locator(".glow")


def sample(page, light, caption, style, *times):
    """Waits for the caption, which tells that the state has arrived."""
    expect(led(page, light).locator(".caption")).to_have_text(caption)
    return glow(page, light).evaluate(SAMPLE, [style, times])


def opacities(page, light, caption, *times):
    return [round(float(each), 2) for each in sample(page, light, caption, "opacity", *times)]
