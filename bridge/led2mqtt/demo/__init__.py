"""The real bridge on four emulated chips, with a tour to watch. Needs the `demo` extra."""
