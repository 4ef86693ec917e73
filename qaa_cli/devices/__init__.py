"""IBM's offline device models. Nothing here contacts a service.

- `models`: finding a device model by name, and the part of it that works.
- `native`: routed gates in a device's own: rz, sx, x and one two-qubit gate, with exact phase.
- `noise`: a routed circuit under its device's noise model.
- `routing`: laying a circuit out on a device, in the device's own gates, without changing an
  amplitude.
"""
