"""The choice of engine for a file."""

from __future__ import annotations

from typing import NamedTuple

from qaa_cli import limits
from qaa_cli.circuit import touched
from qaa_cli.circuit.cost import Cost
from qaa_cli.problems.base import DENSE_BITS, Diagonal, HasEntries, Operator, State
from qaa_cli.problems.on_input import OnInput
from qaa_cli.simulation.mps.engine import BRIEF_WORK, RESOLUTION
from qaa_cli.simulation.sparse import WIDEST_SPARSE, WORD_BITS
from qaa_cli.simulation.statevector import QUICK_WORK, WIDEST_VECTOR
from qaa_cli.verification.checkers.amplified import AmplifiedChecker, rounds_of, unamplified
from qaa_cli.verification.checkers.amplitude import AmplitudeChecker, diagonal_behind
from qaa_cli.verification.checkers.contracted import ContractedChecker, suits_contraction
from qaa_cli.verification.checkers.mps import MpsChecker
from qaa_cli.verification.checkers.paths import PathChecker, starts_flat
from qaa_cli.verification.checkers.probes import Checker
from qaa_cli.verification.checkers.state import StateChecker, SupportChecker
from qaa_cli.verification.checkers.vector import (
    VectorChecker,
    has_coins_between_transforms,
    schedule_of,
)
from qaa_cli.verification.subject import Subject


class Engine(NamedTuple):
    name: str
    budget: int = limits.MPS_WORK  # the work of one run, after which an MPS gives up
    by_amplitude: bool = False  # whether a state is checked one amplitude at a time
    by_column: bool = False  # whether the sparse vector takes only some inputs, one at a time
    unamplified: bool = False  # whether only the circuit inside rounds of amplification runs
    by_paths: bool = False  # whether the amplitudes are sums over paths, many inputs at a time
    contracted: bool = False  # whether a sum over paths is applied to a whole vector


VECTOR, SPARSE, FULL_MPS = Engine("statevector"), Engine("sparse"), Engine("matrix_product_state")
BRIEF_MPS = FULL_MPS._replace(budget=BRIEF_WORK)
PATHS = SPARSE._replace(by_paths=True)
_ALWAYS_VECTOR = 19  # qubits in use, up to which no other engine is tried
_WHOLE_GRID = 1024  # rows of the largest grid of which the sparse vector runs every input
_SLOW_VECTOR_WORK = 4 * QUICK_WORK  # past this, the sparse vector is tried before the state vector
_MOST_AMPLIFIED_QUBITS = 100  # on more, an engine that runs the rounds too would only waste time
_FEW_BRANCHING = 16  # qubits, up to which the sparse vector is far quicker than an MPS
_FEW_INPUTS = 128  # up to this many rows, an MPS can run every input
_WORTH_ALL_INPUTS = 2 * QUICK_WORK  # for one run of the state vector


def engines(subject: Subject) -> list[Engine]:
    """The engines to try, in order. Aer's come first unless they would take very long."""
    if has_coins_between_transforms(subject.header):
        return _through_coins(subject)
    found, header = _whole_engines(subject), subject.header
    if FULL_MPS in found and diagonal_behind(subject):
        resolves = header.epsilon * header.problem.unit * header.scale >= RESOLUTION
        place = found.index(FULL_MPS)
        if resolves or header.problem.bits <= DENSE_BITS:  # then the whole state is tried first
            place += 1
        found.insert(place, FULL_MPS._replace(by_amplitude=True))
    if found[-1] != VECTOR and SPARSE in found and isinstance(header.problem, Operator):
        found.append(SPARSE._replace(by_column=True))
    if found != [VECTOR] and isinstance(header.problem, HasEntries):
        found = _with_paths(subject, found)
    if suits_contraction(subject):
        found = [SPARSE._replace(contracted=True), *found]
    if _may_gain_by_rounds(subject, found) and (rounds := rounds_of(subject)):
        inner = [each._replace(unamplified=True) for each in engines(unamplified(subject, rounds))]
        if isinstance(header.problem, Operator):
            return [*inner, *found]
        if subject.document.circuit.width > _MOST_AMPLIFIED_QUBITS:
            return inner
        slow = [each for each in found if each not in (VECTOR, BRIEF_MPS)]
        quick = [each for each in found if each == VECTOR]
        if inner[0].by_paths:  # The rounds make such a circuit no easier for an MPS.
            return [*quick, *inner, BRIEF_MPS, *slow]
        return [*quick, BRIEF_MPS, *inner, *slow]
    if _seems_amplified(subject):
        return [BRIEF_MPS if each == FULL_MPS else each for each in found]
    return found


def _through_coins(subject: Subject) -> list[Engine]:
    """On a small grid an MPS may get through factors that are amplified, where paths do not."""
    problem = subject.header.problem
    found = [SPARSE._replace(by_column=isinstance(problem, Operator))]
    if problem.rows.count <= 2 * _FEW_INPUTS:
        found.append(FULL_MPS)
    is_amplified = bool(rounds_of(subject))
    return [each._replace(unamplified=is_amplified) for each in found]


def _may_gain_by_rounds(subject: Subject, found: list[Engine]) -> bool:
    header = subject.header
    if isinstance(header.problem, State):
        return FULL_MPS in found
    return found != [VECTOR] and header.scale * header.problem.bound > 1 - 1e-9


def _seems_amplified(subject: Subject) -> bool:
    """A wide state of coins that always succeeds has rounds, even if they were not found."""
    header, problem = subject.header, subject.header.problem
    if not isinstance(problem, State) or len(header.postselect) <= _MOST_AMPLIFIED_QUBITS:
        return False
    is_sure = problem.norm_is_known and header.scale * problem.norm > 0.999
    return is_sure and _branching(subject) - problem.bits > _FEW_BRANCHING


def _with_paths(subject: Subject, found: list[Engine]) -> list[Engine]:
    """The sum over paths goes before the engines that would cover less, or take long."""
    problem, steps = subject.header.problem, subject.fused.steps
    is_state = isinstance(problem, State)
    # A wide circuit that is exact, or has no ANDs, has no table. A few inputs reach its gates.
    flips = (term for step in steps if step.unitary.classical for term in step.unitary.flips)
    has_table = subject.header.epsilon > 0 and any(len(term) > 1 for term in flips)
    # Coins and a table make a state that an MPS holds slowly and roughly, if at all.
    has_coins = has_table and not Cost.of(subject.document.circuit.gates).rotations
    if problem.bits > DENSE_BITS:
        if isinstance(problem, State) and (isinstance(problem, OnInput) or problem.support()):
            return found
        if not has_table or (is_state and not has_coins and not starts_flat(subject)):
            return [*found, PATHS]
    if is_state and has_coins and (problem.bits > DENSE_BITS or found[0] != VECTOR):
        return [PATHS, *found]
    if is_state and found[0] in (VECTOR, BRIEF_MPS):  # these are quick, and hold the whole state
        return [found[0], PATHS, *found[1:]]
    return [PATHS, *found]


def _whole_engines(subject: Subject) -> list[Engine]:
    problem = subject.header.problem
    if problem.bits > DENSE_BITS:
        if not isinstance(problem, State) or isinstance(problem, OnInput):
            return [FULL_MPS]
        # The state vector takes a wide state through a sliding window, if its gates allow that.
        return [BRIEF_MPS, SPARSE, FULL_MPS] if problem.support() else [VECTOR, FULL_MPS]
    schedule = schedule_of(subject)
    is_matrix = not isinstance(problem, State | Diagonal)
    runs = 3 if is_matrix else 1  # about as many as Lanczos iteration takes
    width, work = schedule.width, runs * schedule.work
    if len(problem.rows.spans) > 1 and WIDEST_VECTOR < width <= WIDEST_SPARSE:
        # The sparse vector takes a grid one axis at a time.
        some = isinstance(problem, Operator) and problem.rows.count > _WHOLE_GRID
        return [BRIEF_MPS, SPARSE._replace(by_column=some), FULL_MPS]
    if is_matrix and WORD_BITS < width <= WIDEST_SPARSE and _branching(subject) <= _FEW_BRANCHING:
        return [SPARSE, SPARSE._replace(by_column=True), FULL_MPS]
    if width > WORD_BITS:
        return [FULL_MPS, SPARSE] if width <= WIDEST_SPARSE else [FULL_MPS]
    if width > WIDEST_VECTOR:
        return [BRIEF_MPS, SPARSE, FULL_MPS]
    # With hardly any ancillas, the others have no structure to gain from.
    if width <= max(_ALWAYS_VECTOR, problem.bits + 1) or work <= QUICK_WORK:
        return [VECTOR]
    # An MPS would run only some columns of this matrix, and miss an error in any other.
    if is_matrix and problem.rows.count > _FEW_INPUTS and schedule.work <= _WORTH_ALL_INPUTS:
        return [VECTOR]
    return [BRIEF_MPS, VECTOR] if work <= _SLOW_VECTOR_WORK else [BRIEF_MPS, SPARSE, VECTOR]


def _branching(subject: Subject) -> int:
    """The qubits that may hold more than a function of the others, which a lookup's do not."""
    mixed = {step.target for step in subject.fused.steps if not step.unitary.classical}
    ands = touched(gate for gate in subject.document.circuit.gates if gate.name == "measure")
    return len((mixed - ands).union(subject.header.data))


def checker(subject: Subject, engine: Engine) -> Checker:
    problem, on_mps = subject.header.problem, engine.name == FULL_MPS.name
    if engine.unamplified:
        inner = engine._replace(unamplified=False)
        return AmplifiedChecker(subject, lambda once: checker(once, inner))
    if engine.contracted:
        return ContractedChecker(subject)
    if engine.by_paths:
        return PathChecker(subject)
    if engine.by_amplitude:
        return AmplitudeChecker(subject, budget=engine.budget)
    if on_mps and isinstance(problem, Operator):
        return MpsChecker(subject, problem, budget=engine.budget)
    if isinstance(problem, State) and engine == SPARSE and problem.bits > DENSE_BITS:
        return SupportChecker(subject, problem)
    if isinstance(problem, State) and (on_mps or problem.bits > DENSE_BITS):
        return StateChecker(subject, problem, budget=engine.budget if on_mps else None)
    return VectorChecker(subject, sparse=engine.name == SPARSE.name, by_column=engine.by_column)
