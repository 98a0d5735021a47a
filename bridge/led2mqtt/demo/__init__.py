"""The real bridge on emulated chips, with a tour to watch. Needs the `demo` extra."""
