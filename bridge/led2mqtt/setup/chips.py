"""Adding chips and known boards. No device is touched before the user has confirmed its address."""

import re
from collections.abc import Iterator
from importlib.resources import files

import voluptuous as vol
from ruamel.yaml.comments import CommentedMap

from led2mqtt.chips import DRIVERS, VARIANTS, driver_of
from led2mqtt.chips.driver import RegisterDriver
from led2mqtt.config.document import Document
from led2mqtt.config.model import ChipConfig, ConfigError
from led2mqtt.config.schema import chips as schema
from led2mqtt.config.schema.limits import read_limit
from led2mqtt.hardware.driver import Wiring
from led2mqtt.inputs import values
from led2mqtt.ports import is_emulated
from led2mqtt.setup import ask
from led2mqtt.setup.blink import alone, lowest_limit
from led2mqtt.setup.file import ConfigFile, Tree, free_id, put
from led2mqtt.setup.machine import Machine

# The options that must be right before an LED is lit, with their questions.
WIRING = {
    "rset": "The resistor on its ISET pin, which sets the current:",
    "rext": "The resistor on its R_EXT pin, which sets the current:",
    "invert": "Are its LEDs lit while an output is low, as without transistors?",
    "open_drain": "Must its outputs only pull low (open drain)?",
}


def types() -> dict[str, str]:
    """By title."""
    titles = {driver_of(kind).MODEL: kind for kind in DRIVERS} | {v.upper(): v for v in VARIANTS}
    return dict(sorted(titles.items(), key=lambda each: (not _i2c_driver(each[1]), each[0])))


def boards() -> dict[str, str]:
    """The text of each, by its first line."""
    paths = sorted((files("led2mqtt") / "boards").iterdir(), key=lambda path: path.name)
    texts = [path.read_text("utf-8") for path in paths if path.name.endswith(".yaml")]
    return {text.partition("\n")[0].lstrip("# "): text for text in texts}


def from_flag(flag: str) -> Tree:
    """TYPE:BUS[:ADDRESS], or linux:NAME,NAME. Raises vol.Invalid."""
    kind, _, rest = flag.partition(":")
    kind = values.word(*DRIVERS, *VARIANTS)(kind)
    if not _i2c_driver(kind):
        if not rest:
            raise vol.Invalid(f"the LEDs are missing; write {kind}:NAME,NAME")
        return _with_leds(kind, rest.split(","))
    bus, _, address = rest.partition(":")
    if not bus:
        raise vol.Invalid(f"the bus is missing; write {kind}:BUS, such as {kind}:1")
    chip = {"type": kind, "bus": bus} | ({"address": address} if address else {})
    schema.validate(chip)
    return chip


def _i2c_driver(kind: str) -> type[RegisterDriver] | None:
    driver = driver_of(VARIANTS[kind][0] if kind in VARIANTS else kind)
    return driver if issubclass(driver, RegisterDriver) else None


def _with_leds(kind: str, names: list[str]) -> Tree:
    """Raises vol.Invalid."""
    leds: Tree = {}
    for name in dict.fromkeys(map(str.strip, names)):
        if not name:
            raise vol.Invalid("a name is empty; put commas only between names")
        leds[free_id(name.rstrip("/").rpartition("/")[2], leds, "led")] = name
    schema.validate(chip := {"type": kind, "leds": leds})
    return chip


def _owner(file: ConfigFile, chip: Tree) -> str | None:
    """The id of the same chip in the file, or of one that has some of its LEDs."""
    present, new = file.entries("chips"), schema.validate(chip)
    for id, old in file.parse().chips.items():
        same = (old.type, old.bus, old.address) == (new["type"], new["bus"], new.get("address"))
        if id in present and same:
            exclusive = old.driver.exclusive
            leds = {led for _, led in exclusive({**old.options, "bus": old.bus})}
            if not leds or any(led in leds for _, led in exclusive(new)):
                return id
    return None


def id_for(file: ConfigFile, chip: Tree, wish: str | None = None) -> str:
    """That of the same chip in the file, or else a free one."""
    taken = {id.lower() for id in file.entries("chips")}
    return _owner(file, chip) or free_id(wish or schema.validate(chip)["type"], taken)


def lacking(file: ConfigFile, chip: Tree) -> Tree:
    """Without the Linux LEDs that the file has, unless it has them all."""
    leds = chip.get("leds", {}).items()
    new = {id: name for id, name in leds if not _owner(file, chip | {"leds": {id: name}})}
    return chip | {"leds": new} if new else chip


def add(file: ConfigFile, chip: Tree) -> str:
    """Unless the file has it. Returns its id."""
    chip = lacking(file, chip)
    if (id := id_for(file, chip)) not in file.entries("chips"):
        file.change(lambda root: put(root, "chips", id, chip))
    return id


def as_configured(file: ConfigFile, id: str, chip: Tree) -> ChipConfig:
    return alone(file, id, chip).chips[id]


def ask_chip(file: ConfigFile, kind: str, machine: Machine) -> Tree | None:
    """None if the user backs out."""
    if not (driver := _i2c_driver(kind)):
        return _ask_leds(file, kind, machine)
    chip = _ask_place({"type": kind}, driver, machine)
    if is_emulated(chip["bus"]):
        return chip
    answers = {"No, or not sure": "no", "Yes": "yes"}
    if not driver.UNSHAREABLE:
        answers["Yes, and another program drives some of its outputs"] = "shared"
    answer = ask.one_of(_is_it_there(chip, driver), answers)
    if answer == "no":
        ask.say("Nothing was touched. i2cdetect -l lists the buses; the board's manual tells more.")
        return None
    return chip | ({"shared": "true"} if answer == "shared" else {})


def ask_wiring(file: ConfigFile, chip: Tree) -> Tree:
    driver, id = _i2c_driver(chip["type"]), id_for(file, chip)
    if not driver:
        return chip
    for key, validator in driver.OPTIONS.items():
        if key not in WIRING or ("shared" in chip and key not in driver.WHEN_SHARED):
            continue
        if validator is not values.boolean:
            chip |= {str(key): ask.text(WIRING[key], validator, key.default())}
        elif ask.confirm(WIRING[key], default=False):
            chip |= {str(key): "true"}
    try:
        as_configured(file, id, chip)
    except ConfigError as error:  # at full scale its outputs would overload it
        if (key := driver.LIMIT_KEY) not in str(error):
            raise
        ask.say(f"  {ask.cause(error)}")
        lowest = lowest_limit(driver(schema.validate(chip), Wiring({})), driver.OUTPUTS)

        def check(limit: str) -> None:
            read_limit(key, driver, limit, lowest)
            as_configured(file, id, chip | {key: limit})

        chip |= {key: ask.text(f"The {key} for each of its LEDs:", check)}
    return chip


def _ask_place(chip: Tree, driver: type[RegisterDriver], machine: Machine) -> Tree:
    buses = {f"/dev/i2c-{n}  {name}".strip(): n for n, name in machine.buses().items()}
    buses |= {"Another, by its path": "", "None: emulate the chip": "sim0"}
    bus = ask.one_of(f"The bus of the {driver.MODEL}:", buses, chip.get("bus", "1"))
    bus = bus or ask.text("Its path:", lambda path: schema.validate(chip | {"bus": path}))
    chip = chip | {"bus": bus}
    if len(driver.ADDRESSES) > 1 and chip["type"] not in VARIANTS:
        usual = f"0x{schema.validate(chip)['address']:02x}"
        address = ask.text("Its address:", lambda a: schema.validate(chip | {"address": a}), usual)
        chip |= {"address": address} if address != usual else {}
    return chip


def _is_it_there(chip: Tree, driver: type[RegisterDriver]) -> str:
    place = schema.validate(chip)
    ask.say("Other kinds of device use the same addresses, and writing to one can harm it.")
    return f"Is the device at 0x{place['address']:02x} on {place['bus']} {driver.named()}?"


def _ask_leds(file: ConfigFile, kind: str, machine: Machine) -> Tree | None:
    def check(answer: str) -> object:
        return answer and as_configured(file, kind, _with_leds(kind, answer.split(",")))

    if found := machine.leds():
        names = ask.some_of("Which LEDs may the bridge take from the system?", found)
    else:
        answer = ask.text("None is listed here. Their directories, with commas between:", check)
        names = answer.split(",") if answer else []
    return _with_leds(kind, names) if names else None


def ask_board(file: ConfigFile, text: str, machine: Machine) -> list[str]:
    """Adds its chips and lights. Returns the chips' ids."""
    for note in re.findall("^# (.*)", text, re.MULTILINE)[1:]:
        ask.say(note)
    board = Document(text, "board").root
    chips, ids = dict(board["chips"]), {}
    for id, chip in chips.items():
        if driver := _i2c_driver(chip["type"]):
            chips[id] = chip = _ask_place(chip, driver, machine)
            real = not is_emulated(chip["bus"])
            if real and not ask.confirm(_is_it_there(chip, driver), default=False):
                return []
        ids[id] = id_for(file, chip, id)
        if ids[id] in file.entries("chips"):
            ask.say(f"The file has this board, or a part of it, as {ids[id]}.")
            return []
    lights = dict(_renamed(board.get("lights", {}), ids, file))

    def change(root: CommentedMap) -> None:
        for id, chip in chips.items():
            put(root, "chips", ids[id], chip)
        for id, light in lights.items():
            put(root, "lights", id, light)

    file.change(change)
    return list(ids.values())


def _renamed(lights: Tree, chips: dict[str, str], file: ConfigFile) -> Iterator[tuple[str, Tree]]:
    """A board's lights, under ids that the file does not have."""
    taken, ids = file.light_ids(), {}
    for id in lights:
        ids[id] = free_id(id, taken)
        taken.add(ids[id])
    for id, light in lights.items():
        if "members" in light:
            yield ids[id], light | {"members": [ids.get(each, each) for each in light["members"]]}
        else:
            yield ids[id], light | {"chip": chips[light["chip"]]}
