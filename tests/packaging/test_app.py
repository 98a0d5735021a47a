"""The app's start, against a stand-in Supervisor."""

import json
import re
import subprocess

import pytest

from led2mqtt.cli.app import STARTER
from tests.rigs.bridge import CHECKOUT, PROGRAM
from tests.rigs.guarded import PASSWORD, USER, GuardedMosquitto
from tests.rigs.process import Program
from tests.rigs.supervisor import TOKEN, Supervisor
from tests.rigs.wait import wait_until

DOCKERFILE = CHECKOUT / "bridge/Dockerfile"
STATE = "led2mqtt/main/bridge/state"


@pytest.fixture
def supervisor():
    with Supervisor() as supervisor:
        yield supervisor


@pytest.fixture
def app(tmp_path, supervisor):
    variables = supervisor.variables | {"XDG_STATE_HOME": str(tmp_path)}
    app = Program(tmp_path / "app", [PROGRAM, "app", "-c", "led2mqtt.yaml"], variables)
    yield app
    app.kill()


@pytest.mark.parametrize("scheme", ["mqtt", "mqtts"])
def test_the_first_start_waits_for_the_broker_app(tmp_path, app, supervisor, scheme):
    with GuardedMosquitto(tmp_path / "broker") as broker, broker.observer() as mqtt:
        app.variables["SSL_CERT_FILE"] = str(broker.ca)
        app.start()
        wait_until(lambda: supervisor.requests >= 2, "a second request")
        assert app.log.count("start the Mosquitto broker app, or set mqtt.host") == 1
        address = {"host": broker.host, "port": broker.ports[scheme], "ssl": scheme == "mqtts"}
        supervisor.service = address | {"username": USER, "password": PASSWORD}
        mqtt.wait_for(STATE, "online")
        assert len(mqtt.retained("led2mqtt/main/light/+")) == 3
        assert app.stop() == 0
    assert (app.folder / "led2mqtt.yaml").read_text() == STARTER
    assert not re.search(f"s3cret|{TOKEN}", app.log)


def test_a_broker_in_the_file_is_used_and_the_file_is_kept(app, supervisor, broker, mqtt):
    text = f"{STARTER}mqtt: {{host: {broker.host}, port: {broker.port}}}"
    (app.folder / "led2mqtt.yaml").write_text(text)
    app.start()
    mqtt.wait_for(STATE, "online")
    assert ((app.folder / "led2mqtt.yaml").read_text(), supervisor.requests) == (text, 0)


@pytest.mark.parametrize("service", [None, {}, {"host": "127.0.0.1", "port": "none"}])
def test_it_stops_cleanly_while_it_waits(app, supervisor, service):
    supervisor.service = service
    app.start()
    app.wait_log("start the Mosquitto broker app")
    assert app.stop() == 0


def test_the_images_health_check_passes_while_the_broker_is_away(app, supervisor, broker, mqtt):
    """The Supervisor would hold up Home Assistant's boot, and its watchdog restart the app."""
    check = json.loads(re.findall("HEALTHCHECK .* CMD (.*)", DOCKERFILE.read_text())[-1])[1:]

    def passes(*words):
        return subprocess.run([PROGRAM, *words, "--id", id], check=False).returncode == 0

    id = app.variables["LED2MQTT_ID"] = f"app{broker.port}"
    app.start()
    app.wait_log("start the Mosquitto broker app")
    wait_until(lambda: passes(*check), "health while it waits")
    assert not passes("health")
    supervisor.service = {"host": broker.host, "port": broker.port}
    mqtt.wait_for(f"led2mqtt/{id}/bridge/state", "online")
    broker.stop()
    wait_until(lambda: not passes("health"), "the outage to be noticed")
    wait_until(lambda: passes(*check), "health during the outage")


def test_a_bad_file_ends_it_with_the_line(app):
    (app.folder / "led2mqtt.yaml").write_text("chips:\n  panel: {type: adp886, bus: 1}")
    app.start()
    assert app.wait_exit() == 2
    assert re.match(r"led2mqtt: led2mqtt.yaml\D+2", app.log)


def test_outside_an_app_it_points_to_run(app, supervisor):
    app.variables["SUPERVISOR_TOKEN"] = ""
    app.start()
    assert (app.wait_exit(), supervisor.requests) == (2, 0)
    assert "use led2mqtt run" in app.log


def test_the_form_names_the_lights(tmp_path, app, supervisor, broker, mqtt):
    supervisor.service = {"host": broker.host, "port": broker.port}
    chips = [{"id": "keys", "type": "ltc3220", "bus": "sim0"}]
    lights = [{"id": "bell", "chip": "keys", "output": "uled2", "max_current": 20.0}]
    (tmp_path / "options.json").write_text(json.dumps({"chips": chips, "lights": lights}))
    app.start()
    mqtt.wait_for(STATE, "online")
    assert list(mqtt.retained("led2mqtt/main/light/+")) == ["led2mqtt/main/light/bell"]
