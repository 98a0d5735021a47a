import pytest

from tests.unit.bus.board import CHIPS, CONFIG
from tests.unit.faults.support import NodeRig


@pytest.fixture
def smbus_only():
    return False


@pytest.fixture
def rig(tmp_path, monkeypatch, smbus_only):
    """Not started yet, and outside any container."""
    monkeypatch.setattr("led2mqtt.hardware.container.MARKERS", ())
    monkeypatch.delenv("container", raising=False)
    rig = NodeRig(CONFIG, CHIPS, tmp_path, monkeypatch, smbus_only=smbus_only)
    yield rig
    rig.stop()
