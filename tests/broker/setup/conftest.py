"""For `led2mqtt setup`, between a broker and emulated chips."""

import pytest

from tests.rigs.dialogue import Dialogue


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
