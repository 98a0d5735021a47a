"""The bridge's face on the broker."""
