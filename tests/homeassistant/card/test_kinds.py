"""The card with each kind of light, and with the alerts that the bridge makes itself."""

from playwright.sync_api import expect

from tests.homeassistant.card.support import glow, led, opacities, sample
from tests.homeassistant.integration import set_up, show_cards
from tests.rigs.wait import wait_equal

# Keeps each animation of a single round, since the round may be over before a slow test looks.
KEEP_ROUNDS = """
window.rounds = {};
const animate = Element.prototype.animate;
Element.prototype.animate = function (frames, timing) {
    const light = this.closest(".socket")?.parentElement.dataset.light;
    if (light) rounds[light] = [frames, timing];
    return animate.call(this, frames, timing);
};
"""
# The colour of a kept round at each of these times, or null while it is dark.
PLAY = """([light, times]) => {
    const node = document.body.appendChild(document.createElement("div"));
    const animation = node.animate(...rounds[light]);
    return times.map((time) => {
        animation.currentTime = time;
        const { opacity, color } = getComputedStyle(node);
        return Number(opacity) ? color : null;
    });
}"""
RED, GREEN, BLUE, WHITE = (
    f"rgb({parts})" for parts in ("255, 0, 0", "0, 255, 0", "0, 0, 255", "255, 255, 255")
)


def test_identify_takes_the_outputs_in_turn(hass, home, page):
    lights = {
        "first": {"chip": "panel", "output": "d1"},
        "status": {"chip": "panel", "red": "d2", "green": "d3", "blue": "d4"},
        "last": {"chip": "panel", "output": "d5"},
    }
    home.start(lights=lights)
    page.add_init_script(KEEP_ROUNDS)
    with set_up(hass, home.id):
        colors = {"first": "white", "last": "white"}
        page.goto(show_cards(hass, {"bridge": home.id, "chip": "panel", "colors": colors}))
        expect(led(page, "last")).to_be_enabled()
        home.bridge.request("chip/panel/identify")
        wait_equal(lambda: set(page.evaluate("Object.keys(rounds)")), set(lights))

        # A turn is three blinks of half a second.
        turns = [100 + 1500 * turn for turn in range(5)]
        assert {light: page.evaluate(PLAY, [light, turns]) for light in lights} == {
            "first": [WHITE, None, None, None, None],
            "status": [None, RED, GREEN, BLUE, None],
            "last": [None, None, None, None, WHITE],
        }
        assert page.evaluate(PLAY, ["last", [6350, 6600, 7600]]) == [None, WHITE, None]

        home.bridge.request("light/first/alert", clear=True)
        home.bridge.request("light/first/set", flash=600)
        expect(page.locator("[data-alert=flash]")).to_be_visible()
        assert opacities(page, "first", "Off", 100, 300, 500) == [1, 0, 1]
