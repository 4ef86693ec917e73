"""Drawing a circuit."""

from __future__ import annotations

import os
from pathlib import Path

from qaa_cli.api import arguments
from qaa_cli.api.sources import Source, document_of
from qaa_cli.circuit import drawing
from qaa_cli.files.writing import check_plot, write_atomically


def draw(source: Source, path: str | os.PathLike[str] | None = None, *, gates: bool = False) -> str:
    """Draw a circuit with Qiskit's drawer, by its stages or gate by gate.

    A stage is the gates under one of the file's comments. It is drawn as a box, on a wire for each
    register. In a notebook, a block shows that picture by itself.

    Args:
        source: A block, OpenQASM text, or a file's path.
        path: Also write a picture to this .png, .svg or .pdf file. That needs the extra `plot`.
        gates: Draw every gate on every qubit, in place of the stages.

    Returns:
        The drawing as text.

    Example:
        >>> import qaa_cli as qaa
        >>> print(qaa.draw(qaa.stateprep(values=[3, 4]), gates=True))
              ┌────────────┐
        data: ┤ Ry(1.8546) ├
              └────────────┘
    """
    by_gates = arguments.switch(gates, "--gates")
    if path is not None:
        check_plot(path)
    document = document_of(source)
    routed, document = document.program.physical, document.off_device()
    circuit, measurements = document.circuit, document.program.measurements
    circuit = drawing.with_measurements(circuit, measurements)
    if path is not None:
        form = Path(path).suffix[1:].lower()
        picture = drawing.as_picture(circuit, by_gates=by_gates, routed=routed, form=form)
        write_atomically(path, picture)
    return drawing.as_text(circuit, by_gates=by_gates, routed=routed)
