"""Reading what people type, in a configuration or a payload."""
