"""The outputs that no light names."""

import pytest

from led2mqtt.cli import main
from led2mqtt.config.load import parse
from led2mqtt.config.model import ConfigError

BARE = "chips: {lcd: {type: lm27965, bus: 1, max_current: 10}}\n"
NAMED = BARE + "lights: {keys: {chip: lcd, output: b, max_current: 5}}\n"
KEPT = NAMED.replace("bus: 1", "bus: 1, other_outputs: lights")
SHARED = "chips: {p: {type: adp8866, bus: 1, shared: true}}\nlights: {a: {chip: p, output: d1}}"


def test_they_stay_the_lights_that_they_were():
    before, after = parse(BARE).lights, parse(KEPT).lights
    assert list(after) == ["keys", "lcd_a", "lcd_c"]
    assert [after[id] for id in ("lcd_a", "lcd_c")] == [before["lcd_a"], before["lcd_c"]]
    assert list(parse(NAMED).lights) == ["keys"]


def test_they_count_towards_the_chips_total():
    text = NAMED.replace("max_current: 10", "rset: 10k").replace(", max_current: 5", "")
    assert parse(text)
    with pytest.raises(ConfigError, match="the LM27965 allows 180"):
        parse(text.replace("bus: 1", "bus: 1, other_outputs: lights"))


def test_those_of_a_shared_chip_never_become_lights():
    assert list(parse(SHARED).lights) == ["a"]
    with pytest.raises(ConfigError, match="other_outputs: on a shared chip"):
        parse(SHARED.replace("bus: 1", "bus: 1, other_outputs: lights"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [(NAMED, ["Note: chip lcd leaves a, c dark"]), (BARE, []), (KEPT, []), (SHARED, [])],
)
def test_check_names_those_that_are_left_dark(tmp_path, capsys, text, expected):
    (tmp_path / "c.yaml").write_text(text)
    assert main(["check", "-c", str(tmp_path / "c.yaml")]) == 0
    notes = [line for line in capsys.readouterr().out.splitlines() if "other_outputs" in line]
    assert [note.partition(";")[0] for note in notes] == expected
