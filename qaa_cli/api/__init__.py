"""The public functions. `qaa_cli` exports them, and the commands call nothing else.

- Making blocks: `generators` from a job, `functions` from a block, and `combine` from files.
- Writing them: `sources` as OpenQASM, and `draw` as a picture.
- Running them: `checks` gives a verdict, `counts` takes or judges shots, and `estimate` a number.
- Counting gates: `costs` for one circuit, and `sweep` for a range of sizes.
- Input: `arguments` checks Python values, `io` reads files, and `choices` lists options' names.
"""
