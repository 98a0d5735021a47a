"""From a YAML file to frozen dataclasses. Every error names file, line and remedy."""
