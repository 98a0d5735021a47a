"""In a container, most failures have another remedy."""

import os
from pathlib import Path

MARKERS = ("/.dockerenv", "/run/.containerenv")


def in_container() -> bool:
    return "container" in os.environ or any(Path(marker).exists() for marker in MARKERS)


def in_app() -> bool:
    """Of Home Assistant OS, whose user can pass no flag to the container and has no shell."""
    return bool(os.environ.get("SUPERVISOR_TOKEN"))
