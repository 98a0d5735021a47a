"""Where lights meet chips and buses. It knows nothing of MQTT."""
