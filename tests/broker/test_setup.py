"""`led2mqtt setup`, on a pseudo-terminal and without one, between a broker and emulated chips."""

import signal
import subprocess
import sys
from urllib.parse import quote

import pytest

from led2mqtt.cli import main
from led2mqtt.config.load import load
from tests.rigs.bridge import PROGRAM
from tests.rigs.dialogue import CTRL_C, Dialogue
from tests.rigs.guarded import PASSWORD, USER
from tests.rigs.process import Program
from tests.rigs.wait import wait_equal, wait_until


@pytest.fixture
def file(tmp_path):
    return tmp_path / "led2mqtt.yaml"


@pytest.fixture
def variables(tmp_path):
    """Other tests' bridges run on this machine too."""
    return {"XDG_STATE_HOME": str(tmp_path), "LED2MQTT_ID": f"s{abs(hash(tmp_path))}"}


@pytest.fixture
def setup(tmp_path, board, variables):
    return lambda *arguments: Dialogue(tmp_path, board, list(arguments), variables)


@pytest.fixture
def url(broker):
    return f"{broker.host}:{broker.port}"


def flag(chip):
    return f"--chip={chip.kind}:{chip.adapter.node}"


def lit(chip):
    return {output: level for output, level in chip.currents().items() if level}


def see_blink(chip, output, most):
    seen = wait_until(lambda: lit(chip), f"{output} to light")
    assert seen.keys() == {output}
    assert seen[output] <= most
    wait_equal(lambda: lit(chip), {})


def name(user, output, what, name, limit=""):
    user.choose(f"{output} blinks", what)
    user.type("name", name)
    user.type("The most", limit)


def choose_bus(user, chip):
    user.choose("The bus of", "Another")
    user.type("Its path", str(chip.adapter.node))


def test_from_nothing_to_named_lights(setup, guarded, panel, file, variables):
    with setup() as user:
        user.type("The MQTT broker", "http://x")
        user.type("The MQTT broker", f"{guarded.host}:{guarded.port}")
        user.type("Username", USER)
        user.type("Password", "wrong")
        user.choose("does not work yet", "Change")
        assert "refused the credentials" in user.text
        user.type("The MQTT broker")
        user.type("Username")
        user.type("Password", PASSWORD)
        user.choose("What next", "Add a chip")
        user.choose("Which one", "ADP8866")
        choose_bus(user, panel)
        user.choose("Is the device at 0x27", "Yes")
        user.wait_question("d1 blinks")
        see_blink(panel, "d1", 2)
        name(user, "d1", "of its own", "Haustür", "99")
        user.type("The most", "5")
        assert "99 mA is too much" in user.text
        name(user, "d2", "of its own", "Oops")
        user.choose("d3 blinks", "Go back")
        user.choose("d2 blinks", "Nothing")
        name(user, "d3", "The green", "Status", "10")
        name(user, "d4", "The red", "", "8")
        name(user, "d5", "The blue", "", "10")
        user.choose("d6 blinks", "of its own")
        user.type("name", "haustür")
        user.type("Add d6")
        user.choose("d7 blinks", "of its own")
        user.type("name", "Status")
        user.wait_question("d7 blinks")
        assert "Status is a colour light" in user.text
        name(user, "d7", "warm white", "Desk")
        name(user, "d8", "cold white", "")
        user.choose("d9 blinks", "Leave the rest")
        user.choose("What next", "Finish")
        assert user.finish() == 0
    assert max(panel.peaks().values()) <= 2
    assert lit(panel) == {}
    lines = file.read_text("utf-8").splitlines()
    assert lines[0].endswith("/docs/led2mqtt.schema.json")
    assert [line for line in lines if line and not line.startswith("#")] == [
        "mqtt:",
        f"  host: {guarded.host}:{guarded.port}",
        f"  username: {USER}",
        "  password_file: led2mqtt.password",
        "chips:",
        f"  adp8866: {{type: adp8866, bus: {panel.adapter.node}}}",
        "lights:",
        "  haustur: {chip: adp8866, name: Haustür, max_current: 5, outputs: [d1, d6]}",
        "  status: {chip: adp8866, red: d4, green: d3, blue: d5, name: Status, "
        "max_current: {red: 8, green: 10, blue: 10}}",
        "  desk: {chip: adp8866, warm: d7, cold: d8, name: Desk, max_current: 10}",
    ]
    assert file.with_suffix(".password").stat().st_mode & 0o777 == 0o600
    assert load(file).mqtt.password == PASSWORD
    assert "s3cret" not in user.log
    assert "led2mqtt run -c led2mqtt.yaml" in user.text


def test_a_limit_that_will_not_do_is_answered_with_the_outputs_range(setup, url, board):
    lcd = board.add("lm27965")
    with setup("--broker", url, flag(lcd)) as user:
        user.type("ISET", "10k")  # 25 mA for each of nine LEDs is more than the chip's 180
        user.type("for each of its LEDs", "some")
        user.type("for each of its LEDs", "15")
        assert "'some' is not a number; use 5 to 30 mA" in user.text
        name(user, "a", "of its own", "Screen", "much")
        user.wait_question("The most")
        assert "'much' is not a number; use 0.313 to 30 mA" in user.text  # 1.25 % of 25 mA


def test_changing_the_files_broker_starts_from_what_the_file_says(setup, guarded, file):
    address = f"{guarded.host}:{guarded.port}"
    file.write_text(f"mqtt: {{host: '{address}', username: {USER}, password: wrong}}")
    with setup() as user:
        user.choose("does not work yet", "Change")
        user.type(f"URL [{address}]")
        user.type(f"Username [{USER}]")
        user.type("Password", PASSWORD)
        user.wait_question("What next")
    assert "refused the credentials" not in user.text.rpartition("Password")[2]


def test_an_address_that_is_not_confirmed_is_not_touched(setup, url, panel, monkeypatch):
    touched = []
    for call in ("claim", "transfer"):
        monkeypatch.setattr(panel.adapter, call, touched.append)
    with setup("--broker", url) as user:
        user.choose("What next", "Add a chip")
        user.choose("Which one", "ADP8866")
        choose_bus(user, panel)
        user.type("Is the device at 0x27")
        user.wait_question("What next")
    assert touched == []


@pytest.mark.parametrize(
    "ending", [CTRL_C, pytest.param(signal.SIGHUP, marks=pytest.mark.slow)], ids=["Ctrl-C", "HUP"]
)
def test_an_interruption_loses_nothing_and_leaves_it_dark(setup, url, keys, file, ending):
    with setup("--broker", url, flag(keys)) as user:
        name(user, "uled1", "of its own", "Bell", "12")
        user.choose("uled2 blinks", "of its own")
        user.type("name", "Mail")
        user.wait_question("The most")
        wait_until(lambda: lit(keys), "it to light")
        user.press(ending) if ending == CTRL_C else user.signal(ending)
        assert user.finish() == 130
    assert lit(keys) == {}
    tops = {each.name: each.fixture.curves[0].light[-1] for each in load(file).lights.values()}
    assert tops == pytest.approx({"Bell": 12, "Mail": 2}, abs=20 / 63)
    file.write_text(before := file.read_text().replace("lights:", "# Mine.\nlights:"))
    with setup() as user:
        user.choose("What next", "Name the outputs of ltc3220")
        name(user, "uled3", "of its own", "Bin")
        user.wait_question("uled4 blinks")
    added = "  bin: {chip: ltc3220, output: uled3, name: Bin, max_current: 10}\n"
    assert file.read_text() == before + added


@pytest.mark.slow
def test_the_lights_that_home_assistant_knows_keep_their_ids(setup, url, board, file):
    lcd = board.add("lm27965")
    file.write_text(f"mqtt: {{host: '{url}'}}\nchips: {{lcd: {lcd.config}}}")
    with setup(flag(lcd)) as user:
        user.type("Keep all those lights")
        name(user, "a", "of its own", "Screen")
        user.choose("b blinks", "Nothing")
        user.wait_question("c blinks")
        see_blink(lcd, "c", 3)  # its lowest level is a fifth of 14.8 mA
    names = {id: light.name for id, light in load(file).lights.items()}
    assert names == {"lcd_a": "Screen", "lcd_b": "B", "lcd_c": "C"}


@pytest.mark.parametrize(
    ("kind", "questions", "output", "most"),
    [
        ("pca9685", ["lit while an output is low", "open drain"], "led0", 5),
        ("sn3218", ["R_EXT"], "out1", 2),
    ],
)
@pytest.mark.slow
def test_the_pwm_chips(setup, url, board, file, kind, questions, output, most):
    chip = board.add(kind)
    with setup("--broker", url, flag(chip)) as user:
        for question in questions:
            user.type(question)
        user.wait_question(f"{output} blinks")
        see_blink(chip, output, most)
        name(user, output, "of its own", "Shelf", "15")
        user.wait_question("[2/")
    assert load(file).lights["shelf"].fixture.curves[0].light[-1] == pytest.approx(15, abs=0.1)


@pytest.mark.slow
def test_only_the_free_outputs_of_a_shared_chip_blink(setup, url, board, file):
    strips = board.add("pca9685")
    strips.poke(0x00, 0x20)  # MODE1: awake
    strips.poke(0x07, 0x10)  # LED0_ON_H: fully on
    strips.poke(0x09, 0x00)  # LED0_OFF_H
    theirs = lit(strips)
    with setup("--broker", url) as user:
        user.choose("What next", "Add a chip")
        user.choose("Which one", "PCA9685")
        choose_bus(user, strips)
        user.type("Its address")
        user.choose("Is the device at 0x40", "another program")
        user.type("lit while an output is low")
        user.point("Which outputs", "led1")
        user.type("Which outputs", " ")
        name(user, "led1", "of its own", "Mine")
        user.choose("What next", "Finish")
        assert user.finish() == 0
    assert lit(strips) == theirs != {}
    assert list(load(file).lights) == ["mine"]


@pytest.mark.slow
def test_linux_leds(setup, url, file):
    chip = "{type: linux, bus: sim0, leds: {act: ACT, rgb: 'rgb:status'}}"
    file.write_text(f"mqtt: {{host: '{url}'}}\nchips: {{board: {chip}}}")
    with setup() as user:
        user.choose("What next", "Name the outputs of board")
        user.type("Keep all those lights", "n")
        user.choose("act blinks", "of its own")
        user.type("name", "Busy")  # on or off, so it has no limit
        name(user, "rgb", "of its own", "Status", "50")
        user.choose("What next", "Finish")
        assert user.finish() == 0
    assert [len(load(file).lights[id].outputs) for id in ("busy", "status")] == [1, 3]


def test_only_the_linux_leds_that_the_file_lacks_are_added(url, file, variables, monkeypatch):
    for key, value in variables.items():
        monkeypatch.setenv(key, value)
    a, b, c = (str(file.with_name(name)) for name in "abc")
    for names in ([a], [a, b, b], [b, a], [c, a]):
        flags = ["--yes", "--broker", url, f"--chip=linux:{','.join(names)}"]
        assert main(["setup", "-c", str(file), *flags]) == 0
    leds = [led for chip in load(file).chips.values() for led in chip.options["leds"].values()]
    assert leds == [a, b, c]


@pytest.mark.slow
def test_a_known_board_of_which_the_file_has_a_part(setup, url, file):
    text = f"mqtt: {{host: '{url}'}}\nchips: {{mine: {{type: linux, leds: {{x: PWR}}}}}}"
    file.write_text(text)
    with setup() as user:
        user.choose("What next", "known board")
        user.choose("Which one", "Raspberry Pi 5")
        user.wait_question("What next")
        assert "The file has this board, or a part of it, as mine." in user.text
    assert file.read_text() == text


@pytest.mark.slow
def test_a_known_board_twice(setup, url, board, file):
    glow = board.add("sn3218")
    with setup("--broker", url) as user:
        user.choose("What next", "known board")
        user.choose("Which one", "PiGlow")
        choose_bus(user, glow)
        user.type("Is the device at 0x54", "y")
        user.choose("What next", "known board")
        user.choose("Which one", "PiGlow")
        user.choose("The bus of", "emulate")
        user.choose("What next", "Finish")
        assert user.finish() == 0
    config = load(file)
    assert (list(config.chips), len(config.lights)) == (["glow", "glow_2"], 36)
    assert {config.lights[id].chip for id in config.groups["all_2"].members} == {"glow_2"}


@pytest.mark.slow
def test_a_chip_that_does_not_answer_can_be_tried_again(setup, url, panel, file):
    panel.set_silent(True)
    with setup("--broker", url, flag(panel)) as user:
        user.wait_question("cannot blink now")
        assert "no answer from 0x27" in user.text
        assert "chips" not in file.read_text()
        panel.set_silent(False)
        user.choose("cannot blink now", "Try again")
        user.wait_question("d1 blinks")


def test_a_running_bridge_keeps_its_chip(setup, url, keys, start_bridge):
    bridge = start_bridge({"id": "hall", "chips": {"other": keys.config}})
    bridge.request("light/other_uled5/set", state="ON")
    wait_equal(lambda: lit(keys), {"uled5": 20})
    with setup("--broker", url, flag(keys)) as user:
        user.choose("cannot blink now", "without blinking")
        assert "The bridge hall is running" in user.text
        user.choose("What is on uled1", "Leave the rest")
        user.choose("What next", "Name the outputs")
        user.wait_question("cannot blink now")
        assert lit(keys) == {"uled5": 20}
        bridge.stop()
        user.choose("cannot blink now", "Try again")
        user.wait_question("Keep all those lights")


@pytest.mark.slow
def test_a_bridge_that_is_seen_only_on_the_broker(setup, broker, keys, start_bridge, variables):
    """By another name of the broker, it looks like one in a container or on another machine."""
    start_bridge({"id": variables["LED2MQTT_ID"], "chips": {"keys": keys.config}})
    with setup("--broker", f"localhost:{broker.port}", flag(keys)) as user:
        user.type("choose another id")
        user.wait_question("cannot blink now")
        assert "is running. Stop it first" in user.text


def test_flags_alone_give_a_bridge_that_runs(tmp_path, guarded, file, variables):
    login = f"{USER}:{quote(PASSWORD, safe='')}"
    flags = ["--broker", f"ws://{login}@{guarded.host}:{guarded.ports['ws']}/mqtt", "--yes"]
    flags += ["--chip", "adp8866:sim0", "--chip", "LTC3220:sim0:0x1d"]
    texts = []
    for _ in range(2):
        with Program(tmp_path, [PROGRAM, "setup", *flags], variables) as program:
            assert program.wait_exit() == 0
        texts.append(file.read_text())
    assert texts[0] == texts[1]
    assert not any(word in program.log + texts[0] for word in ("s3cret", "FAIL"))
    with guarded.observer() as mqtt, Program(tmp_path, [PROGRAM, "run", "-c", file], variables):
        mqtt.wait_for(f"led2mqtt/{variables['LED2MQTT_ID']}/chip/ltc3220/availability", "online")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--broker URL --chip adp8866:sim0", "no terminal"),
        ("--yes --chip adp8866:sim0", "add --broker"),
        ("--yes --broker URL", "add --chip"),
        ("--yes --broker URL --chip adp8866", "the bus is missing"),
        ("--yes --broker URL --chip adp886:sim0", "did you mean adp8866?"),
        ("--yes --broker URL --chip linux:ACT,", "a name is empty"),
        ("--yes --broker URL --chip linux:leds/ACT", "a directory that starts with /"),
        ("--yes --broker URL --chip adp8866:sim0:27", "write 0x27"),
        ("--yes --broker URL --chip lm27965:sim0 --chip lm27966:sim0", "at 0x36 on sim0 already"),
        ("--yes --broker mqtt://a:s3cret/@URL --chip adp8866:sim0", "--broker: expected"),
    ],
)
def test_a_missing_or_wrong_flag_writes_nothing(file, url, capsys, flags, cause):
    assert main(["setup", "-c", str(file), *flags.replace("URL", url).split()]) == 2
    error = capsys.readouterr().err
    assert cause in error
    assert "s3cret" not in error
    assert not file.exists()


def test_run_imports_none_of_it():
    code = "import sys, led2mqtt.cli.run, led2mqtt.cli.app; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"questionary", "prompt_toolkit", "ruamel", "led2mqtt.setup"} & set(modules)
