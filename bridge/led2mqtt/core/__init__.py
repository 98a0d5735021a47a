"""Where lights meet hardware. It knows nothing of MQTT, or of registers."""
