"""All that the core knows of hardware, whatever its kind."""
