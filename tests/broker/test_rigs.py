"""What keeps the tests from meeting each other."""

import socket

import pytest


def test_a_stopped_brokers_port_goes_to_nobody_else(broker):
    """Linux hands out only ports that such a bind would get."""
    broker.stop()
    with socket.socket() as other, pytest.raises(OSError, match="in use"):
        other.bind((broker.host, broker.port))
    broker.start()
