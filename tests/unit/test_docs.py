"""The manual's examples, run against the bridge."""

import ast
import json
import re
import runpy
import shlex
from functools import cache
from pathlib import Path

import pytest
import yaml

from benchmarks.__main__ import MEASUREMENTS
from led2mqtt.chips import DRIVERS, driver_of
from led2mqtt.cli import main
from led2mqtt.config import schema
from led2mqtt.config.load import parse
from led2mqtt.inputs import payloads
from tests.unit.harness import Rig

ROOT = Path(__file__).parents[2]
PAGES = {path.stem: path for path in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page].read_text(), re.M | re.S)


def section(page, heading):
    return PAGES[page].read_text().partition(f"\n## {heading}\n")[2].partition("\n## ")[0]


EXAMPLE = blocks("configuration", "yaml")[0]


@pytest.mark.parametrize(
    "block",
    [
        block
        for page in ("README", "configuration", "chips", "ltc3220", "pca9685", "effects")
        for block in blocks(page, "yaml")
    ],
)
def test_a_configuration_example_is_valid(block):
    """A fragment is tried with the chips of the full example."""
    chips = "" if "chips:" in block else yaml.dump({"chips": yaml.safe_load(EXAMPLE)["chips"]})
    assert parse(chips + block).lights


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page].read_text()):
        path = PAGES[page].parent / target if target else PAGES[page]
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (section("topics", "Commands"), payloads.COMMAND_KEYS),
        (section("topics", "Alerts"), payloads.ALERT_KEYS),
        (
            "".join(page.read_text() for page in PAGES["chips"].parent.glob("chips*/*.md"))
            + PAGES["chips"].read_text(),
            [k for each in DRIVERS for k in driver_of(each).OPTIONS],
        ),
        (PAGES["configuration"].read_text().replace("## ", "`"), schema.TOP_KEYS),
    ],
    ids=["commands", "alerts", "chips", "configuration"],
)
def test_every_key_is_described(text, keys):
    assert [key for key in keys if f"`{key}" not in text] == []


def test_the_messages_on_the_topics_page_are_the_real_ones():
    command, alert, state, answer, chip, info, health = map(json.loads, blocks("topics", "json"))
    rig = Rig("""
        chips: {panel: {type: adp8866, bus: 1}}
        lights:
          status: {chip: panel, red: d7, green: d8, blue: d9}
          all: {members: [status]}
    """)
    real_info = rig.retained("bridge/info")
    assert info == real_info | {"effects": {"fade": real_info["effects"]["fade"]}}
    assert chip.keys() == rig.retained("chip/panel").keys()
    assert health.keys() == rig.retained("bridge/health").keys()

    rig.accepted("light/status/set", command)
    rig.accepted("light/status/alert", alert)
    rig.clock.epoch = 1_800_000_000 - rig.clock.now
    rig.set("status", effect="blink", color={"r": 255, "g": 80})
    rig.alert("status", id="door", effect="beacon", duration=30)
    assert rig.state("status") == state
    request = {"brightness": 300, "transaction": "a1"}
    assert Rig(EXAMPLE).answers("light/door/set", request) == [answer]


@cache
def strings_in_the_source():
    """Each string of the bridge, with `{}` for what an f-string fills in."""

    def text(node):
        if isinstance(node, ast.JoinedStr):
            return "".join(
                part.value if isinstance(part, ast.Constant) else "{}" for part in node.values
            )
        return node.value if isinstance(node, ast.Constant) else None

    trees = [ast.parse(path.read_bytes()) for path in ROOT.glob("bridge/led2mqtt/**/*.py")]
    found = (text(node) for tree in trees for node in ast.walk(tree))
    return [each for each in found if isinstance(each, str)]


@pytest.mark.parametrize(
    "message",
    [
        message
        for cell in re.findall(r"^\| (`.*?`) \|", PAGES["troubleshooting"].read_text(), re.M)
        for message in re.findall(r"`(.*?)`", cell)
    ],
)
def test_a_message_on_the_troubleshooting_page_is_one_of_the_bridge(message):
    pattern = ".*".join(re.escape(part) for part in message.split("…"))
    assert any(re.search(pattern, each) for each in strings_in_the_source())


def test_the_trace_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("led2mqtt.yaml").write_text(EXAMPLE)
    [line] = blocks("operation", "sh")
    assert main(shlex.split(line)[1:]) == 0
    assert "backlight: the bridge renders it: SCON is taken by d7" in capsys.readouterr().out


def test_the_performance_page_names_each_measurement():
    [example] = blocks("performance", "sh")
    named = example.replace("# also:", "").split()[1:]
    rows = re.findall(r"^\| `(\w+)` \|", PAGES["performance"].read_text(), re.M)
    assert sorted(named) == sorted(rows) == sorted(MEASUREMENTS)


class Recipe(Rig):
    def __init__(self):
        super().__init__(blocks("recipes", "yaml")[0])

    def run(self, heading, line=0):
        commands = re.findall(r"^mosquitto_pub .*", section("recipes", heading), re.M)
        _, _, topic, _, payload = shlex.split(commands[line])
        self.accepted(topic.removeprefix(self.topics.root), payload)

    def peaks(self, *outputs):
        """How bright each output gets within two seconds, from 0 to 1."""
        samples = [currents for _, currents in self.watch("panel", 2)]
        peaks = [(max(each[output] for each in samples) / 25) ** 0.5 for output in outputs]
        return pytest.approx(peaks, abs=0.015)


RGB = ("d7", "d8", "d9")


def test_the_door_outranks_the_appliance_which_expires():
    home = Recipe()
    home.run("Door")
    home.run("Appliance")
    assert home.peaks(*RGB) == [1, 140 / 255, 0]
    home.run("Door", 1)
    assert home.peaks(*RGB) == [0, 1, 0]
    home.advance(1800)
    assert home.peaks(*RGB) == [0, 0, 0]


def test_the_alarm_outranks_the_door_and_the_night_mode():
    home = Recipe()
    home.run("Night mode")
    home.run("Alarm")
    home.run("Door")
    assert home.peaks("d1", *RGB) == [1, 1, 0, 0]
    home.run("Alarm", 1)
    assert home.peaks("d1", *RGB) == [0, 0.2, 0.2 * 140 / 255, 0]


def test_the_level_bar():
    home = Recipe()
    home.run("Level bar")
    assert home.peaks("d1", "d2", "d3", "d4") == [1, 1, 0.4, 0]


def test_the_drawing_of_the_waveforms_is_current(capsys):
    runpy.run_path(str(ROOT / "scripts/waveforms.py"), run_name="__main__")
    assert capsys.readouterr().out == (ROOT / "docs/images/waveforms.svg").read_text("utf-8")
