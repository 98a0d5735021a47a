"""A Mosquitto that wants a password, with a listener for each way of connecting."""

import subprocess
from pathlib import Path

from .mosquitto import HOST, Mosquitto
from .mqtt import Client

USER, PASSWORD = "led2mqtt", "s3cret/#?@ é"
OBSERVER = "observer"


def certificate(folder: Path, name: str, signer: str | None = None) -> tuple[Path, Path]:
    """A certificate for the loopback address, and its key. With no signer it is a CA."""
    pem, key = folder / f"{name}.pem", folder / f"{name}.key"
    words = [
        *("openssl", "req", "-x509", "-nodes", "-subj", f"/CN={name}"),
        *("-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-keyout", key, "-out", pem),
    ]
    if signer:
        words += ["-CA", folder / f"{signer}.pem", "-CAkey", folder / f"{signer}.key"]
        words += ["-addext", f"subjectAltName=IP:{HOST}", "-addext", "basicConstraints=CA:FALSE"]
    else:
        words += ["-addext", "keyUsage=keyCertSign"]
    subprocess.run(words, check=True, capture_output=True)
    return pem, key


class GuardedMosquitto(Mosquitto):
    """`ports` is by URL scheme; the one called `mutual` also wants a certificate from `ca`.

    `acl` holds the rules for USER. The observer may do anything.
    """

    def __init__(self, folder: Path, acl: str = f"user {USER}\ntopic readwrite #") -> None:
        super().__init__(folder)
        passwords, rules = folder / "passwords", folder / "acl"
        passwords.touch(0o600)
        for user in (USER, OBSERVER):
            subprocess.run(["mosquitto_passwd", "-b", passwords, user, PASSWORD], check=True)
        rules.write_text(f"{acl}\nuser {OBSERVER}\ntopic readwrite #\n")
        self.lines = ["allow_anonymous false", f"password_file {passwords}", f"acl_file {rules}"]

        self.ca, _ = certificate(folder, "ca")
        pem, key = certificate(folder, "broker", signer="ca")
        tls = [f"certfile {pem}", f"keyfile {key}"]
        websockets = ["protocol websockets", "socket_domain ipv4"]
        mutual = [*tls, f"cafile {self.ca}", "require_certificate true"]
        listeners = {"mqtts": tls, "ws": websockets, "wss": websockets + tls, "mutual": mutual}
        self.ports = {"mqtt": self.port}
        for scheme, lines in listeners.items():
            self.ports[scheme] = self._reserve_port()
            self.lines += [f"listener {self.ports[scheme]} {HOST}", *lines]

    def observer(self) -> Client:
        return Client(self.port, configure=lambda paho: paho.username_pw_set(OBSERVER, PASSWORD))
