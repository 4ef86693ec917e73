"""A whole circuit in Clifford+T, within a given error and with its global phase.

A word is a sequence of one-qubit Clifford+T gates, and a tilt is an Ry that must be approximated.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass, field

from qaa_cli import limits
from qaa_cli.circuit import Circuit, Gate
from qaa_cli.circuit.basis import CLIFFORD_T
from qaa_cli.circuit.cancel import cancel
from qaa_cli.circuit.cost import Cost
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.refold import refold
from qaa_cli.errors import QaaError
from qaa_cli.synthesis.budget import share_error
from qaa_cli.synthesis.diagonal import approximate_rz
from qaa_cli.synthesis.folding import Folded, Phase, Tilt
from qaa_cli.synthesis.runs import merge_runs, plain_gates
from qaa_cli.synthesis.tilts import choose_variants, key_of
from qaa_cli.synthesis.words import EIGHTHS, Approximation, Euler, Word, inverted, t_gates

Approximate = Callable[[float, float], Approximation]
Approximations = dict[float, Approximation]
Share = Callable[[Counter[float], float, Approximate], Approximations]

# A step whose text names the gates that approximate one rotation. That of a phase has its angle.
_WORD = "word"
_TILT_WEIGHT = 0.4  # A third of the T gates for each bit of precision, and a few more.
FINEST = 1e-14  # for one rotation; its angle in the file is no more precise than this


@dataclass
class Synthesis:
    """The circuit, with each approximated rotation as one step, so that counting it is quick."""

    steps: list[Gate] = field(default_factory=list)
    phase: float = 0.0

    @property
    def rotations(self) -> int:
        return sum(step.name == _WORD for step in self.steps)

    @property
    def t_exact(self) -> int:
        return t_gates(step.name for step in self.steps)

    @property
    def t_rotations(self) -> int:
        return sum(t_gates_of(step) for step in self.steps if step.name == _WORD)

    def gates(self) -> list[Gate]:
        size = sum(step.text.count(" ") + 1 if step.name == _WORD else 1 for step in self.steps)
        limits.check("the number of Clifford+T gates", size, limits.GATES, "raise --epsilon")
        out: list[Gate] = []
        for step in self.steps:
            if step.name == _WORD:
                out += [Gate(name, step.qubits, bit=step.bit) for name in step.text.split()]
            else:
                out.append(step)
        return out


def t_gates_of(step: Gate) -> int:
    return t_gates(step.text.split() if step.name == _WORD else [step.name])


def synthesise(
    circuit: Circuit, error: float, *, zeros: Container[int], success: Mapping[int, int]
) -> Synthesis:
    """Approximate `circuit`. One that is in Clifford+T already stays as it is.

    Args:
        circuit: The circuit. Its own global phase is left out of the result.
        error: The most error allowed, in the operator norm.
        zeros: The qubits that start in 0.
        success: The bit that each post-selected qubit must end in. Runs that fail may differ from
            the circuit's by more than `error`, in their phases only.
    """
    return _synthesise(circuit, error, zeros, success, _share_error)


def plan_cost(
    circuit: Circuit, error: float, *, zeros: Container[int], success: Mapping[int, int]
) -> Cost:
    """The exact T gates and the rotations that `synthesise` would have, with no approximating.

    A rotation of which only the magnitude matters counts as a fraction of one.
    Those that are smaller than their share of `error` will be left out, and do not count.
    """
    rotations = 0.0

    def count(angles: Counter[float], allowed: float, approximate: Approximate) -> Approximations:
        nonlocal rotations
        share = allowed / max(angles.total(), 1)
        # If all are that small one still counts, so that the cost shows that it is not exact.
        kept = sum(times for a, times in angles.items() if a / 2 > share) or min(len(angles), 1)
        rotations += kept * (_TILT_WEIGHT if approximate is _approximate_tilt else 1)
        # Any angles will do for the Rz on either side, if they do not cancel by chance.
        return {
            a: Approximation((), 0.0, Euler(0.0, math.exp(a / 7), a, math.cos(a) + 2))
            for a in angles
        }

    planned = _synthesise(circuit, error, zeros, success, count)
    return Cost(t=planned.t_exact, rotations=rotations)


def _synthesise(
    circuit: Circuit, error: float, zeros: Container[int], success: Mapping[int, int], share: Share
) -> Synthesis:
    if all(gate.name in CLIFFORD_T for gate in circuit.gates):
        return Synthesis(list(circuit.gates))
    folded = _folded(circuit, zeros, success)
    error -= _approximate_tilts(folded, error, share)
    steps = cancel(_approximate_phases(folded, error, share))
    return Synthesis(steps, math.fsum(folded.global_phases))


def keeping_rotations(
    circuit: Circuit, *, zeros: Container[int], success: Mapping[int, int]
) -> Synthesis:
    """What `synthesise` gives, with `ry` and `p` gates where it would approximate."""
    folded = _folded(circuit, zeros, success)
    steps: list[Gate] = []
    for step in folded.steps:
        if isinstance(step, Tilt):
            steps.append(Gate("ry", (step.qubit,), step.angle))
        elif isinstance(step, Phase) and _is_rotation(step):
            steps.append(Gate("p", (step.qubit,), step.angle, bit=step.bit))
        else:
            steps += _exact_gates(step, folded)
    return Synthesis(cancel(steps), math.fsum(folded.global_phases))


def _folded(circuit: Circuit, zeros: Container[int], success: Mapping[int, int]) -> Folded:
    gates, refolded = refold(decompose(circuit))
    gates, merged = merge_runs(cancel(plain_gates(gates)))
    folded = Folded(gates, circuit.width, zeros, success)
    folded.global_phases += [refolded, merged]
    return folded


def _exact_gates(step: Gate | Phase, folded: Folded) -> list[Gate]:
    """The gates of a step that is no rotation."""
    if isinstance(step, Gate):
        return [step]
    if step.fixed is not None:
        folded.global_phases.append(step.fixed * step.angle)
        return []
    return [Gate(name, (step.qubit,), bit=step.bit) for name in EIGHTHS[(step.eighths or 0) % 8]]


def _approximate_tilt(angle: float, error: float) -> Approximation:
    from qaa_cli.synthesis.magnitude import approximate_tilt  # Planning does not need it.

    return approximate_tilt(angle, error)


def _word(word: Word, qubit: int, bit: int | None = None) -> Gate:
    return Gate(_WORD, (qubit,), text=" ".join(word), bit=bit)


def _is_rotation(step: object) -> bool:
    return isinstance(step, Phase) and step.fixed is None and step.eighths is None


def _approximate_tilts(folded: Folded, error: float, share: Share) -> float:
    """Replace each tilt by exact gates and phases, and return the error that this takes."""
    tilts = [step for step in folded.steps if isinstance(step, Tilt)]
    variants = choose_variants(tilts)
    angles = Counter(key_of(t.angle) for t, v in zip(tilts, variants, strict=True) if v)
    in_full = len(tilts) - angles.total() + sum(map(_is_rotation, folded.steps))
    # The least total comes from errors in proportion to the T gates that a bit of each costs.
    allowed = error * angles.total() / max(angles.total() + 3 * in_full, 1)
    found = share(angles, allowed, _approximate_tilt)

    steps, folded.steps, choices = folded.steps, [], iter(variants)
    for step in steps:
        if not isinstance(step, Tilt):
            folded.steps.append(step)
        elif variant := next(choices):
            word, euler = variant.of(found[key_of(step.angle)], step.angle)
            folded.steps.append(_word(word, step.qubit))
            folded.turn(step.before, -euler.before)
            folded.turn(step.after, -euler.after)
            folded.global_phases.append(-euler.phase)
        else:
            sdg, h, s = (Gate(name, (step.qubit,)) for name in ("sdg", "h", "s"))
            folded.steps += [sdg, h, Phase(step.qubit, angles=[step.angle]), h, s]
            folded.global_phases.append(-step.angle / 2)
    return sum(count * found[angle].error for angle, count in angles.items())


def _approximate_phases(folded: Folded, error: float, share: Share) -> Iterator[Gate]:
    # Quarter turns and a change of sign are Cliffords, so many angles share one word.
    rests = {
        step: math.remainder(step.angle, math.pi / 2)
        for step in folded.steps
        if isinstance(step, Phase) and _is_rotation(step)
    }
    found = share(Counter(map(key_of, rests.values())), error, approximate_rz)
    for step in folded.steps:
        assert not isinstance(step, Tilt)  # None is left.
        if isinstance(step, Gate) or step not in rests:
            yield from _exact_gates(step, folded)
            continue
        rest = rests[step]
        word, _, euler = found[key_of(rest)]
        quarters = EIGHTHS[2 * round((step.angle - rest) / (math.pi / 2)) % 8]
        whole = _word(quarters + (word if rest > 0 else inverted(word)), step.qubit, step.bit)
        yield whole._replace(angle=step.angle)
        folded.global_phases.append(rest / 2 - (euler.phase if rest > 0 else -euler.phase))


def _share_error(angles: Counter[float], error: float, approximate: Approximate) -> Approximations:
    limits.check("the number of different rotations to synthesise", len(angles), limits.ANGLES)
    if error < FINEST * angles.total():
        raise QaaError(
            f"this leaves an error of {error / angles.total():.1g} for each rotation, which is "
            "finer than its angle in the file; raise --epsilon"
        )
    return share_error(angles, error, approximate)
