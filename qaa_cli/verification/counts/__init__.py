"""Shots: taking them, reading their bits, and judging a device's.

- `readout`: between a file's qubits and the bit strings that devices and SDKs report.
- `shots`: sampling a file on Aer, as a device would.
- `statistics`: judging counts against the target.
"""
