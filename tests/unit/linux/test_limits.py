"""`max_power` holds after every single write."""

from random import Random

import pytest

from tests.unit.linux.machine import RGB

LEDS = {
    "found too bright": {"max_brightness": 255, "brightness": 255},
    "with more levels than are used": {"max_brightness": 65535, "trigger": "mmc0"},
    "inverted": {"max_brightness": 255, "inverted": True},
    "multicolor": RGB | {"brightness": 200},
    "multicolor with a trigger": RGB | {"trigger": "default-on"},
}


@pytest.mark.parametrize("properties", LEDS.values(), ids=LEDS)
def test_whatever_is_commanded(machine, monkeypatch, properties):
    def write(path, text, write=machine.leds.write):
        write(path, text)
        if text:
            shown.append(machine.shows("X"))

    def start(limit):
        light = {"output": "x", "max_power": limit, "invert": "inverted" in properties}
        return machine.config("X", lights={"x": light})

    random, shown = Random(1), []
    machine.add("X", **properties)
    monkeypatch.setattr(machine.leds, "write", write)
    rig = machine.run(start(60))
    for limit in (60, 30):
        rig.reload(start(limit))
        for _ in range(40):
            effect = random.choice(["system", "off", "blink", "fade"])
            rig.set("x", effect=effect, **{} if effect == "system" else {"brightness": 255})
            rig.advance(random.random() / 2)
            if random.random() < 0.2:
                rig = machine.run(start(limit), machine.save(rig))
        rig.set("x", effect="off", brightness=255)
        assert limit / 100 - 0.005 < max(shown) <= limit / 100 + 1e-9
        shown.clear()
