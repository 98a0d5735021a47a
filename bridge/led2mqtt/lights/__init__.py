"""What each light should show, and when that next changes. No I/O, no clock, no chip's name."""
