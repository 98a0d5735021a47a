"""Looking at a chip of the `board` fixture."""


def lit(chip):
    return {output: level for output, level in chip.currents().items() if level}
