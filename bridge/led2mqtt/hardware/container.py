"""In a container, most failures have another remedy."""

import os
from pathlib import Path

MARKERS = ("/.dockerenv", "/run/.containerenv")


def in_container() -> bool:
    return "container" in os.environ or any(Path(marker).exists() for marker in MARKERS)
