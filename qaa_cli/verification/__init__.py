"""Judging what a simulation or a device gives against the classical target."""
