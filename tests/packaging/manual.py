"""The commands of the install page."""

import re

from tests.rigs.bridge import CHECKOUT


def commands(heading):
    section = (CHECKOUT / "docs/install.md").read_text().partition(f"\n## {heading}\n")[2]
    return re.search(r"```sh\n(.*?)```", section, re.S)[1].replace("\\\n", "").splitlines()
