"""The parts of `scripts/test`. They use the standard library alone."""
