"""What several commands share.

- `axes`: options that take one value for each axis of a grid.
- `generate`: what the three generators do once their own options are read.
- `help`: help that lists a command's options in groups.
- `options`: options that several commands share.
- `output`: printing.
- `reading`: reading a command's input: a data file, with its options and its report, or a circuit
  file.
- `summary`: what a generator says of the circuit that it wrote, and of the methods that it
  compared.
- `verdicts`: verdicts and samples, for a person to read.
"""
