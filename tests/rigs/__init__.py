"""Real programs and fake hardware for tests to run the bridge against.

A rig's constructor starts nothing; as a context manager, a rig starts and cleans up. The
fixtures in tests/conftest.py and tests/homeassistant/conftest.py do that for the usual cases.
"""
