"""Amplitude estimation: from a circuit's shots to a number with an error bar."""
