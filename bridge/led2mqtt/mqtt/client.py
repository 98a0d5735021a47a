"""The connection to the broker, through paho."""

import logging
import os
import socket
import ssl
import sys
from contextlib import suppress
from threading import Event, Lock
from typing import Any, Protocol

from paho.mqtt import client as paho
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from led2mqtt.config.model import ConfigError, MqttConfig, TlsConfig

log = logging.getLogger(__name__)

LONGEST_BACKOFF = 8
BAD_CREDENTIALS, NOT_AUTHORIZED = 134, 135


class Handler(Protocol):
    def on_connect(self) -> None: ...
    def on_disconnect(self) -> None: ...
    def on_denied(self, filters: list[str]) -> None: ...
    def on_message(self, topic: str, payload: bytes, retained: bool) -> None: ...


class Client:
    """Reconnects by itself. An exception in the handler ends the thread, for its owner to notice.

    Everything is QoS 0 on a clean session. paho would queue QoS 1 messages through an outage and
    send them stale, and in a flood a broker's QoS 1 queue drops the newest commands.
    """

    def __init__(self, config: MqttConfig, will: tuple[str, str] | None = None) -> None:
        self.problem: str | None = None  # why there is no connection
        self._config = config
        self._where = f"{config.host}:{config.port}"
        self._accepted = False
        self._closed = Event()
        self._subscribing: dict[int | None, list[str]] = {}
        self._subscribing_lock = Lock()  # the answer can come before paho has returned the id
        # The client id is new for each process, so that two bridges never evict each other.
        self._paho = client = paho.Client(
            CallbackAPIVersion.VERSION2,
            client_id=f"led2mqtt-{os.urandom(6).hex()}",
            protocol=paho.MQTTv5 if config.protocol == "5" else paho.MQTTv311,
            transport="websockets" if config.transport == "websockets" else "tcp",
        )
        client.reconnect_delay_set(1, LONGEST_BACKOFF)
        client.ws_set_options(config.websocket_path)
        if config.username is not None:
            client.username_pw_set(config.username, config.password)
        if config.tls is not None:
            client.tls_set_context(_tls_context(config.tls))
        if will is not None:
            client.will_set(*will, qos=1, retain=True)

    @property
    def subscribing(self) -> bool:
        """Whether the broker has yet to acknowledge a subscription."""
        return bool(self._subscribing)

    def start(self, handler: Handler) -> None:
        self._handler, client, config = handler, self._paho, self._config
        client.on_socket_open = _no_delay
        client.on_connect = self._on_connect
        client.on_connect_fail = self._on_connect_fail
        client.on_disconnect = self._on_disconnect
        client.on_subscribe = self._on_subscribe
        client.on_message = lambda _client, _data, message: handler.on_message(
            message.topic, bytes(message.payload), message.retain
        )
        client.connect_async(config.host, config.port, config.keepalive)
        client.loop_start()

    def stop(self, timeout: float) -> None:
        """Send what is waiting and disconnect cleanly."""
        self._paho.on_disconnect = lambda *_: self._closed.set()
        self._paho.on_connect_fail = None
        self._paho.disconnect()
        if self._accepted:
            self._closed.wait(timeout)

    def publish(self, topic: str, payload: str, retain: bool = False) -> None:
        self._paho.publish(topic, payload, retain=retain)

    def subscribe(self, filters: list[str]) -> None:
        with self._subscribing_lock:
            _, mid = self._paho.subscribe([(each, 0) for each in filters])
            self._subscribing[mid] = filters

    def unsubscribe(self, filters: list[str]) -> None:
        self._paho.unsubscribe(filters)

    def _on_connect(
        self, _client: Any, _data: Any, _flags: Any, reason: ReasonCode, _: Any
    ) -> None:
        if reason.value in (BAD_CREDENTIALS, NOT_AUTHORIZED):
            self._complain(
                f"the broker at {self._where} refused the credentials ({reason}); "
                "check mqtt.username and mqtt.password"
            )
        elif reason.is_failure:
            self._complain(f"the broker at {self._where} refused the connection: {reason}")
        else:
            log.info("connected to the broker at %s", self._where)
            self._accepted, self.problem = True, None
            self._subscribing.clear()
            self._handler.on_connect()

    def _on_connect_fail(self, _client: Any, _data: Any) -> None:
        error = sys.exception()  # paho calls this from its except block
        if isinstance(error, ssl.SSLCertVerificationError):
            cause = f"its certificate is not trusted ({error.verify_message})"
            remedy = "check mqtt.host and mqtt.tls.ca_file"
        elif isinstance(error, ssl.SSLError):
            cause, remedy = f"TLS failed ({error.reason})", "check mqtt.port and mqtt.tls"
        else:
            cause = str(getattr(error, "strerror", None) or error)
            remedy = "check that it runs, and mqtt.host and mqtt.port"
        self._complain(f"cannot reach the broker at {self._where}: {cause}; {remedy}")

    def _on_disconnect(self, *_: Any) -> None:
        if self._accepted:
            self._accepted = False
            log.warning("lost the broker at %s; the lights go on while reconnecting", self._where)
            self._handler.on_disconnect()
        elif self.problem is None or self.problem.startswith("cannot reach"):
            self._complain(
                f"the broker at {self._where} did not complete the connection; check mqtt.tls, "
                "mqtt.transport, mqtt.protocol and any client certificate"
            )

    def _on_subscribe(
        self, _client: Any, _data: Any, mid: int, reasons: list[ReasonCode], _: Any
    ) -> None:
        with self._subscribing_lock:
            answers = zip(self._subscribing.pop(mid, ()), reasons, strict=False)
        if denied := [each for each, reason in answers if reason.is_failure]:
            self._handler.on_denied(denied)

    def _complain(self, problem: str) -> None:
        if problem != self.problem:
            self.problem = problem
            log.error("%s", problem)


def _no_delay(_client: Any, _data: Any, connection: Any) -> None:
    """Through the descriptor, since a websocket is not a socket."""
    with suppress(OSError), socket.socket(fileno=os.dup(connection.fileno())) as duplicate:
        duplicate.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def _tls_context(tls: TlsConfig) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=tls.ca_file)
        if tls.cert_file is not None:
            context.load_cert_chain(tls.cert_file, tls.key_file, password="")
    except OSError as error:
        raise ConfigError(
            f"mqtt.tls: cannot load the certificates ({error.strerror}); "
            "use PEM files, and a matching key without a passphrase"
        ) from None
    if not tls.verify:
        log.warning("mqtt.tls.verify is off, so anyone on the way can pose as the broker")
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    return context
