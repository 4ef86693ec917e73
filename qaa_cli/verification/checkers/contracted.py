"""The checks of `vector` for a solver's wide adder of random distances, by contraction."""

from __future__ import annotations

from qaa_cli.problems.base import Array, State
from qaa_cli.problems.matrices import OfMatrix
from qaa_cli.simulation.paths.contraction import run_contracted
from qaa_cli.simulation.statevector import WIDEST_VECTOR, Schedule
from qaa_cli.verification.checkers.vector import VectorChecker, schedule_of
from qaa_cli.verification.subject import Subject

_BITS = range(7, 17)  # Fewer are quick on other engines, and more leave no room for the carries.


def suits_contraction(subject: Subject) -> bool:
    """A run takes seconds, so an operator must be exact: its error then needs no iteration."""
    header, problem = subject.header, subject.header.problem
    if not isinstance(problem, OfMatrix) or len(problem.rows.spans) > 1:
        return False
    is_one_run = isinstance(problem, State) or header.spare_epsilon == header.epsilon
    return is_one_run and problem.bits in _BITS and schedule_of(subject).width > WIDEST_VECTOR


class ContractedChecker(VectorChecker):
    def __init__(self, subject: Subject) -> None:
        super().__init__(subject, sparse=True)

    def _run(self, schedule: Schedule, vectors: Array) -> Array:
        return run_contracted(schedule, vectors) / self.header.scale
