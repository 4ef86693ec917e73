"""Judging what a simulation or a device gives against the classical target.

- `checkers`: the choice of engine for a file, and what is run on each.
- `comparison`: one run's amplitudes, compared with the target.
- `corrections`: checking that every midway measurement is corrected, whatever the input.
- `counts`: shots: taking them, reading their bits, and judging a device's.
- `executors`: where runs happen: in this process, in a pool of processes, or on a Dask cluster.
- `subject`: a file under test: its header, and its gates as the steps that the engines take.
- `verdict`: the verdict on a file: its runs' errors, against what its header promises.
- `verify`: verifying files, with their runs spread over an executor.
"""
