"""The public functions. `qaa_cli` exports them, and the commands call nothing else.

- `arguments`: Python arguments as plain numbers and arrays.
- `checks`: verifying circuits on Aer.
- `choices`: the names that options accept.
- `combine`: arithmetic on circuit files.
- `costs`: counting circuits.
- `counts`: shots: from Aer, from a device's noise model, and back from a real device.
- `draw`: drawing a circuit.
- `estimate`: amplitude estimation of a length, an expectation or an overlap.
- `generators`: the functions that make a block from a user's job.
- `io`: reading users' files and option text.
- `sources`: blocks, texts and files as OpenQASM.
- `sweep`: the costs of one job over a range of sizes, errors and methods.
"""
