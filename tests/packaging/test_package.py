"""Wheel, sdist and git URL, each installed into a new environment outside the checkout."""

import os
import shutil
import subprocess
import sys

import pytest

from led2mqtt import __version__
from tests.packaging.manual import commands
from tests.rigs.bridge import CHECKOUT
from tests.rigs.process import Program

PINS = CHECKOUT / "requirements/development.txt"


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository of the checkout as it is now."""
    folder = tmp_path_factory.mktemp("package") / "clone"
    litter = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist")
    shutil.copytree(CHECKOUT, folder, ignore=litter)
    git = ("git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@invalid")
    for words in (["init"], ["add", "."], ["commit", "--message=test"]):
        run(*git, *words)
    return folder


@pytest.fixture(scope="module")
def sources(clone):
    dist = clone.with_name("dist")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", dist, clone)
    return {
        "wheel": (dist / f"led2mqtt-{__version__}-py3-none-any.whl").as_uri(),
        "sdist": (dist / f"led2mqtt-{__version__}.tar.gz").as_uri(),
        "git": f"git+{clone.as_uri()}",
    }


def assert_runs(command, folder, broker, mqtt):
    settings = f"mqtt: {{host: {broker.host}, port: {broker.port}}}\nstate_file: state.json\n"
    (folder / "led2mqtt.yaml").write_text(settings + "chips: {keys: {type: ltc3220, bus: sim0}}")
    with Program(folder, command, {"HOME": str(folder)}) as bridge:
        mqtt.wait_for("led2mqtt/main/bridge/state", "online")
        mqtt.request("led2mqtt/main/light/keys_uled1/set", {"state": "ON"})
        assert mqtt.request("led2mqtt/main/chip/keys/get", {})["emulated_ma"]["uled1"] == 20
        assert bridge.stop() == 0


@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_it_runs_and_the_demo_needs_its_extra(tmp_path, sources, source, broker, mqtt):
    uv, venv = os.environ["TEST_UV"], tmp_path / "venv"
    install = (uv, "pip", "install", "--python", venv, "--constraints", PINS)
    program = venv / "bin/led2mqtt"
    run(uv, "venv", "--python", sys.executable, venv)
    run(*install, f"led2mqtt @ {sources[source]}")
    assert_runs([program, "run", "-c", "led2mqtt.yaml"], tmp_path, broker, mqtt)
    [board] = venv.glob("lib/*/site-packages/led2mqtt/boards/raspberry-pi.yaml")
    assert "Activity LED" in run(program, "check", "-c", board)

    refused = subprocess.run([program, "demo"], capture_output=True, text=True)
    assert (refused.returncode, "its demo extra" in refused.stderr) == (1, True)
    run(*install, f"led2mqtt[demo] @ {sources[source]}")
    assert "ADP8866 mA" in run(program, "demo", "--seconds", "1", cwd=tmp_path)


def test_the_manuals_commands(tmp_path, clone, broker, mqtt):
    *installing, setting_up, running = commands("Package")
    script = "\n".join(installing).replace("~", str(tmp_path))
    run("sh", "-ec", script, cwd=clone)
    flags = f"--yes --broker {broker.host}:{broker.port} --chip ltc3220:sim0"
    home = {"HOME": str(tmp_path), "XDG_STATE_HOME": str(tmp_path)}
    run("sh", "-c", f"{setting_up} {flags}", cwd=tmp_path, env=os.environ | home)
    with Program(tmp_path, ["sh", "-c", f"exec {running}"], home):
        mqtt.wait_for("led2mqtt/main/chip/ltc3220/availability", "online")


def test_the_readmes_demo_sets_itself_up(clone):
    assert "ADP8866 mA" in run(clone / "scripts/demo", "--seconds", "1")
