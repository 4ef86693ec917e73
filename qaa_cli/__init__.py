"""Quantum amplitude arithmetic."""

__version__ = "0.1.0"
