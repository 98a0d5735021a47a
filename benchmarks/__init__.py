"""The bridge beside mqtt-io and the floor. `scripts/benchmark` installs all three and runs this."""
