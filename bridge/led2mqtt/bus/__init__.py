"""The I2C side: adapters, shadow registers, and one worker a bus."""
