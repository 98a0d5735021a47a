"""Fitting the configured lights onto their chips, within each chip's current limits."""

import os
from collections.abc import Mapping
from dataclasses import dataclass

import voluptuous as vol

from led2mqtt.chips import driver_of
from led2mqtt.config.model import ChipConfig, LightConfig
from led2mqtt.config.schema.common import Settings
from led2mqtt.config.schema.lights import COLOR_KEYS, LIMITS, WHITE_KEYS, check_limit
from led2mqtt.hardware.driver import Driver, Output, Wiring
from led2mqtt.inputs import values
from led2mqtt.lights.curve import Curve, shared_curve
from led2mqtt.lights.fixture import ColorMode, Fixture
from led2mqtt.lights.white import Kelvin

# The TI datasheet itself gives 8.33 kΩ for 30 mA, which comes to 30.01.
ROUNDING = 1.001
SPARE_LIMIT = 5.0  # mA, or percent of full duty
DEFAULT_KELVIN = Kelvin(2700, 6500)

_MODES = {
    COLOR_KEYS[:3]: ColorMode.RGB,
    COLOR_KEYS: ColorMode.RGBW,
    WHITE_KEYS: ColorMode.COLOR_TEMP,
    COLOR_KEYS[:3] + WHITE_KEYS: ColorMode.RGBWW,
}


@dataclass
class _Draft:
    id: str
    settings: Settings
    mode: ColorMode
    limits: dict[str, float | None]  # by output
    path: tuple[str, str]  # where its settings are in the file
    spare: bool = False


def wire(
    chips: dict[str, Settings],
    lights: dict[str, Settings],
    folder: str,
    *,
    spares: bool = False,
) -> tuple[dict[str, ChipConfig], dict[str, LightConfig]]:
    """With `spares`, each output that no light has gets a dim one, outside the current limits."""
    found = {}
    for id, settings in chips.items():
        with values.under("chips", id):
            found[id] = driver_of(settings["type"]).survey(settings, folder)
    chips = {id: {**settings, **found[id]} for id, settings in chips.items()}
    _check_addresses(chips)
    drafts: dict[str, list[_Draft]] = {id: [] for id in chips}
    for id, settings in lights.items():
        if "members" not in settings:
            with values.under("lights", id):
                _add_named(id, settings, chips, drafts)
    chip_configs: dict[str, ChipConfig] = {}
    light_configs: dict[str, LightConfig] = {}
    for id, settings in chips.items():
        _add_unnamed(id, settings, drafts[id], spares)
        chip = chip_configs[id] = _chip(id, settings, found[id], drafts[id])
        for draft in drafts[id]:
            if draft.path[0] == "chips" and (draft.id in lights or draft.id in light_configs):
                if draft.spare:
                    continue
                raise vol.Invalid(
                    f"its output would become the light {draft.id}, which exists; rename one",
                    ["chips", id],
                )
            with values.under(*draft.path):
                light_configs[draft.id] = _light(draft, chip, settings["offload"])
        with values.under("chips", id):
            _check_total(chip.driver, [light_configs[n.id] for n in drafts[id] if not n.spare])
    return chip_configs, light_configs


def _check_addresses(chips: dict[str, Settings]) -> None:
    spellings: dict[str, str] = {}
    taken: dict[object, str] = {}
    for id, chip in chips.items():
        # Two paths to one adapter are one bus, and must have one worker.
        node = os.path.realpath(chip["bus"]) if chip["bus"].startswith("/") else chip["bus"]
        chip["bus"] = spellings.setdefault(node, chip["bus"])
        for keys, what in driver_of(chip["type"]).exclusive(chip):
            if what in taken:
                raise vol.Invalid(
                    f"{taken[what]} has this already; use it once", ["chips", id, *keys]
                )
            taken[what] = ".".join((id, *keys))
        if (
            "address" in chip
            and (other := taken.setdefault((chip["bus"], chip["address"]), id)) != id
        ):
            raise vol.Invalid(
                f"{other} is at 0x{chip['address']:02x} on {chip['bus']} already; "
                "give one of them another bus or address",
                ["chips", id, "address"],
            )
        if "reset" in chip and (other := taken.setdefault(chip["reset"], id)) != id:
            raise vol.Invalid(
                f"{other} has this line already; name a shared line on one chip only",
                ["chips", id, "reset"],
            )


def _add_named(
    id: str, settings: Settings, chips: dict[str, Settings], drafts: dict[str, list[_Draft]]
) -> None:
    chip_id = settings["chip"]
    if chip_id not in chips:
        hint = values.suggestion(chip_id, chips)
        raise vol.Invalid(f"there is no chip {chip_id}; {hint}", ["chip"])
    chip, driver = chips[chip_id], driver_of(chips[chip_id]["type"])
    mode, keyed_outputs = _resolve(*_outputs(settings), chip_id, driver.names(chip))
    if "invert" in settings and not driver.INVERTS:
        raise vol.Invalid(f"the {driver.MODEL} cannot invert one light; remove it", ["invert"])
    for key in LIMITS.keys() & settings:
        with values.under(key):
            check_limit(key, driver)
    limit = settings.get(driver.LIMIT_KEY)
    if isinstance(limit, dict) and not limit.keys() <= {key for key, _ in keyed_outputs}:
        raise vol.Invalid(
            "it names a colour that this light lacks; give one number", [driver.LIMIT_KEY]
        )
    draft = _Draft(id, settings, mode, {}, ("lights", id))
    drafts[chip_id].append(draft)
    for key, output in keyed_outputs:
        if owner := next((each.id for each in drafts[chip_id] if output in each.limits), None):
            raise vol.Invalid(
                f"{output} belongs to the light {owner} already; use a group to share it", [key]
            )
        own = limit.get(key) if isinstance(limit, dict) else limit
        draft.limits[output] = own or chip.get(driver.LIMIT_KEY)
    if switches := driver.switches(chip) & draft.limits.keys():
        dimming = settings.keys() & {"max_current", "min_brightness", "gamma", "when_offline"}
        if dimming or mode is not ColorMode.BRIGHTNESS or switches != draft.limits.keys():
            raise vol.Invalid(
                f"{min(switches)} is a GPO switch, which cannot dim or blink; "
                f"remove {min(dimming, default='the other outputs')}"
            )
        draft.mode, draft.limits = ColorMode.ONOFF, dict.fromkeys(draft.limits)


def _outputs(settings: Settings) -> tuple[ColorMode, list[tuple[str, str]]]:
    """Each output with the key that names it."""
    keys = tuple(
        key for key in ("output", "outputs", *COLOR_KEYS, *WHITE_KEYS) if settings.get(key)
    )
    if "kelvin" in settings and keys[-2:] != WHITE_KEYS:
        raise vol.Invalid("this is for a light with warm and cold; add them", ["kelvin"])
    if keys in (("output",), ("outputs",)):
        return ColorMode.BRIGHTNESS, [(keys[0], output) for output in settings[keys[0]]]
    if keys in _MODES:
        return _MODES[keys], [(key, settings[key]) for key in keys]
    raise vol.Invalid(
        "give either output, or outputs, or red, green and blue (and white, or warm and cold), "
        "or warm and cold"
    )


def _resolve(
    mode: ColorMode, keyed: list[tuple[str, str]], chip: str, names: Mapping[str, tuple[str, ...]]
) -> tuple[ColorMode, list[tuple[str, str]]]:
    """A multicolor LED stands for the outputs of its colours."""
    for key, name in keyed:
        if name not in names:
            raise vol.Invalid(
                f"{chip} has no output {name}; {values.suggestion(name, names)}", [key]
            )
        if len(names[name]) > 1:
            if len(keyed) > 1:
                raise vol.Invalid(f"{name} is a multicolor LED; give it a light of its own", [key])
            return _outputs(dict(zip(COLOR_KEYS, names[name], strict=False)))
    return mode, keyed


def _add_unnamed(id: str, chip: Settings, drafts: list[_Draft], spares: bool) -> None:
    """Outputs become lights if none is named, or with `other_outputs`. Switches always do."""
    driver = driver_of(chip["type"])
    named, switches = {output for draft in drafts for output in draft.limits}, driver.switches(chip)
    if chip.get("shared"):
        if not named:
            raise vol.Invalid(
                "no light names this shared chip; add one for each output that is yours",
                ["chips", id, "shared"],
            )
        return
    for output, parts in (names := driver.names(chip)).items():
        mode, _ = _resolve(ColorMode.BRIGHTNESS, [("output", output)], id, names)
        limit, spare = chip.get(driver.LIMIT_KEY), False
        if output in switches:
            mode, limit = ColorMode.ONOFF, None
        elif named and chip["other_outputs"] == "dark":
            limit, spare = min(limit or SPARE_LIMIT, SPARE_LIMIT), True
        if parts[0] not in named and (spares or not spare):
            settings = {"name": output.upper() if output[-1].isdigit() else output.capitalize()}
            drafts.append(
                _Draft(
                    f"{id}_{output}",
                    settings,
                    mode,
                    dict.fromkeys(parts, limit),
                    ("chips", id),
                    spare,
                )
            )


def _chip(
    id: str, settings: Settings, found: Mapping[str, object], drafts: list[_Draft]
) -> ChipConfig:
    kind = driver_of(settings["type"])
    options = {str(key): settings[str(key)] for key in (*kind.OPTIONS, *found)}
    wiring = Wiring(
        {output: limit for draft in drafts for output, limit in draft.limits.items()},
        tuple(
            tuple(draft.limits)
            for draft in drafts
            if len(draft.limits) > 1 and draft.mode not in _MODES.values()
        ),
        {output for draft in drafts if draft.settings.get("invert") for output in draft.limits},
        settings.get("shared", False),
        {output for draft in drafts if draft.spare for output in draft.limits},
    )
    with values.under("chips", id):
        driver = kind(options, wiring)
    return ChipConfig(
        id,
        settings.get("name", id),
        settings["type"],
        settings["bus"],
        settings.get("address"),
        settings["check_interval"],
        settings.get("reset"),
        options,
        driver,
        wiring.shared,
    )


def _light(draft: _Draft, chip: ChipConfig, offload: bool) -> LightConfig:
    settings = draft.settings
    return LightConfig(
        draft.id,
        settings.get("name", default_name(draft.id)),
        chip.id,
        tuple(draft.limits),
        _fixture(draft, chip.driver),
        offload and settings.get("offload", True),
        settings.get("on_start", "restore"),
        settings.get("on_exit", "keep"),
    )


def _fixture(draft: _Draft, driver: Driver) -> Fixture:
    outputs, mode = [_output(driver, name) for name in draft.limits], draft.mode
    if mode is ColorMode.BRIGHTNESS and all(len(output.light) == 2 for output in outputs):
        mode = ColorMode.ONOFF
    return Fixture(
        mode,
        tuple(_curve(draft, name, driver) for name in draft.limits),
        draft.settings.get("kelvin", DEFAULT_KELVIN) if "warm" in draft.settings else None,
        draft.settings.get("gamma", 2),
        switch=draft.mode is ColorMode.ONOFF,
        system=all(output.system for output in outputs),
    )


def default_name(id: str) -> str:
    return (id[0].upper() + id[1:]).replace("_", " ").strip() or id


def _curve(draft: _Draft, name: str, driver: Driver) -> Curve:
    output, limit = _output(driver, name), draft.limits[name]
    most = f"the {driver.MODEL} allows {driver.OUTPUT_LIMIT_MA:g} mA an output"
    if limit is not None and limit > driver.OUTPUT_LIMIT_MA:
        raise vol.Invalid(f"{limit:g} mA is too much: {most}; lower it", ["max_current"])
    top = max(output.top_level(limit), draft.spare)
    if not top:
        unit = "mA" if output.peaks else "%"
        raise vol.Invalid(
            f"{limit:g} {unit} is below {name}'s lowest level, {output.light[1]:.3g} {unit}; "
            "raise it",
            [driver.LIMIT_KEY],
        )
    if output.peaks and output.peaks[top] > driver.OUTPUT_LIMIT_MA * ROUNDING:
        raise vol.Invalid(
            f"{name} could draw {output.peaks[top]:.1f} mA, and {most}; "
            "lower max_current or use a larger rset"
        )
    light = output.light[: top + 1]
    return shared_curve(
        light, draft.settings.get("gamma", 2), draft.settings.get("min_brightness", 1)
    )


def _output(driver: Driver, name: str) -> Output:
    return driver.outputs[driver.OUTPUTS.index(name)]


def peak_current(driver: Driver, light: LightConfig) -> float:
    """The most that all of a light's LEDs draw from the chip's charge pump together, in mA."""
    outputs = (_output(driver, name) for name in light.outputs)
    return sum(
        output.peaks[curve.top] * output.leds
        for output, curve in zip(outputs, light.fixture.curves, strict=True)
        if output.peaks and output.on_pump
    )


def _check_total(driver: Driver, lights: list[LightConfig]) -> None:
    total = sum(peak_current(driver, light) for light in lights)
    if total > driver.TOTAL_LIMIT_MA * ROUNDING:
        raise vol.Invalid(
            f"its lights could draw {total:.1f} mA together, and the {driver.MODEL} allows "
            f"{driver.TOTAL_LIMIT_MA:g} mA; lower their max_current"
        )
