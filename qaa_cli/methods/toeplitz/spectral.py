"""A⁻¹ as a diagonal between two transforms to the basis of A's eigenvectors."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from qaa_cli.block import start
from qaa_cli.circuit import Circuit
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.qft import fourier_transform
from qaa_cli.gates.sine import sine_transform
from qaa_cli.methods.request import Request
from qaa_cli.problems.matrix import Matrix
from qaa_cli.problems.toeplitz import OfMatrix


def start_rows(problem: OfMatrix, request: Request) -> tuple[Circuit, list[int]]:
    about = "the eigenvalue's number j" if problem.is_diagonal else "the row"
    return start(
        problem.bits, f"{about}, counted from {problem.rows[0]}", save_qubits=request.save_qubits
    )


def require_sine_transform(matrix: Matrix) -> None:
    if matrix.periodic:
        raise NotApplicableError("it needs the dirichlet boundary")
    if not matrix.full:
        sizes = f"{2 ** (matrix.bits - 1) - 1:,} or {2**matrix.bits - 1:,}"
        raise NotApplicableError(f"it needs a size of 2^n - 1, such as {sizes}")


@contextmanager
def eigenbasis(
    circuit: Circuit, data: list[int], problem: OfMatrix, *, fold: bool
) -> Iterator[list[int]]:
    """Hold the eigenvalue's number in a register. For 1/λ alone that is the data itself.

    Without `fold` the register has one more bit, and holds j or 2^(n+1) - j. A diagonal that
    gives both the same value saves the two negations that would fold them together.
    """
    if problem.is_diagonal:
        yield data
        return
    name = "Fourier" if problem.matrix.periodic else "Sine"
    circuit.note(f"{name} transform, to the basis of eigenvectors")
    with circuit.compute() as transform:
        if problem.matrix.periodic:
            modes = fourier_transform(circuit, data)
        else:
            modes = sine_transform(circuit, data, fold=fold)
    yield modes
    circuit.uncompute(transform, f"{name} transform back")
