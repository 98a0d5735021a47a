"""The bridge as a long-running process."""
