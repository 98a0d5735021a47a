"""`led2mqtt setup`: a configuration from answers. Each answer is saved at once."""
