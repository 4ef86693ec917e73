"""The boundary conditions. A new one is a module here, and an entry in `BOUNDARIES`.

The help text lists them, so nothing here imports NumPy until it is called.

- `base`: what a boundary condition decides about one axis of a matrix.
- `dirichlet`: the value is fixed on walls one step beyond the end rows, whose diagonal stays D.
- `dirichlet_cell`: the value is fixed on walls half a step beyond the end rows, whose diagonal is
  then D - E.
- `neumann`: the slope is 0 on walls half a step beyond the end rows, whose diagonal is then D + E.
- `periodic`: the last row is next to the first, so the matrix is circulant.
"""

from __future__ import annotations

from qaa_cli.errors import QaaError, shorten
from qaa_cli.problems.boundaries.base import Boundary
from qaa_cli.problems.boundaries.dirichlet import Dirichlet
from qaa_cli.problems.boundaries.dirichlet_cell import DirichletCell
from qaa_cli.problems.boundaries.neumann import Neumann
from qaa_cli.problems.boundaries.periodic import Periodic

__all__ = ["BOUNDARIES", "Boundary", "boundary_named"]

BOUNDARIES: dict[str, type[Boundary]] = {
    kind.name: kind for kind in (Dirichlet, Periodic, Neumann, DirichletCell)
}


def boundary_named(name: object, first_row: int | None = None) -> Boundary:
    """The boundary of this name. Its rows count from `first_row`, or as they do by default."""
    if not isinstance(name, str) or name not in BOUNDARIES:
        raise QaaError(f"the boundary must be one of {', '.join(BOUNDARIES)}, not {shorten(name)}")
    kind = BOUNDARIES[name]
    if first_row is None:
        return kind(kind.first_rows[0])
    if type(first_row) is not int or first_row not in kind.first_rows:
        choices = " or ".join(map(str, sorted(kind.first_rows)))
        raise QaaError(
            f"--first-row must be {choices} for the {name} boundary, not {shorten(first_row)}"
        )
    return kind(first_row)
