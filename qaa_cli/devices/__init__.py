"""IBM's offline device models. Nothing here contacts a service.

`models` finds a device and its working qubits. `routing` lays a circuit out on them, `native`
rewrites it in the device's own gates, `fidelity` multiplies up its error rates, and `noise` runs
it under the device's noise.
"""
