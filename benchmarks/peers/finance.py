"""A European call in qiskit-finance, and a value at risk in Qiskit, by iterative estimation.

`IterativeAmplitudeEstimation` runs on one qubit that has the real circuit's amplitude. It is
stopped at the first iteration that settles the question, which is sooner than it would stop itself.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import StatePreparation, grover_operator
from qiskit.primitives import StatevectorSampler
from qiskit.synthesis import synth_integer_comparator_2s, synth_integer_comparator_greedy
from qiskit_aer import AerSimulator
from qiskit_algorithms import EstimationProblem, IterativeAmplitudeEstimation

from benchmarks.jobs.runner import Job, Run
from benchmarks.peers.encoding import BASIS, Reals, t_gates
from qaa_cli.estimation.t_gates import DEEPEST_ERROR

_SHOTS = (10, 30)  # of an iteration; the best of these counts
_SEEDS = 5  # The median run counts.
_MOST_ITERATIONS = 80  # Now and then it stalls at one depth, and such a run counts as the dearest.


class _Outcome(NamedTuple):
    low: float
    high: float
    shots: int  # of each iteration
    powers: list[int]  # its Grover steps

    @property
    def queries(self) -> float:
        if len(self.powers) == _MOST_ITERATIONS:
            return math.inf
        return self.shots * sum(2 * power + 1 for power in self.powers)


class _SettledError(Exception):
    """Ends an estimate from within."""


class _OnOneQubit(IterativeAmplitudeEstimation):
    def __init__(self, epsilon: float, risk: float, shots: int, seed: int) -> None:
        sampler = StatevectorSampler(default_shots=shots, seed=np.random.default_rng(seed))
        super().__init__(epsilon, risk, sampler=sampler)
        self.shots, self.powers = shots, list[int]()

    def until(self, angle: float, is_settled: Callable[[float, float], bool]) -> _Outcome:
        self.angle, self.is_settled = angle, is_settled
        with suppress(_SettledError):
            self.ends = self.estimate(EstimationProblem(QuantumCircuit(1), 0)).confidence_interval
        return _Outcome(*self.ends, self.shots, self.powers)

    def _find_next_k(self, k: int, upper: bool, turns: Reals, min_ratio: float) -> Any:
        self.ends = np.sin(2 * np.pi * np.array(turns)) ** 2
        if self.is_settled(*self.ends) or len(self.powers) == _MOST_ITERATIONS:
            raise _SettledError
        return super()._find_next_k(k, upper, turns, min_ratio)

    def construct_circuit(self, problem: Any, k: int = 0, measurement: bool = False) -> Any:
        self.powers.append(k)
        circuit = QuantumCircuit(1)
        circuit.ry(2 * (2 * k + 1) * self.angle, 0)
        circuit.measure_all()
        return circuit


class _Test:
    """A preparation on n data qubits, the qubit that is read, and then any clean ancillas."""

    def __init__(self, preparation: QuantumCircuit, n: int) -> None:
        mark = QuantumCircuit(preparation.num_qubits)
        mark.z(n)
        step = grover_operator(mark, preparation, reflection_qubits=list(range(n + 1)))
        self.qubits = preparation.num_qubits
        self.bare, self.step = _lowered(preparation), _lowered(step)
        self.chance = _chance(self.bare, n)
        self.angle = math.asin(math.sqrt(self.chance))
        turned = _chance(self.bare.compose(self.step), n)
        if abs(turned - math.sin(3 * self.angle) ** 2) > 1e-4:
            raise SystemExit("a peer's Grover step does not turn its state as it should")

    def estimate(
        self, epsilon: float, risk: float, is_settled: Callable[[float, float], bool]
    ) -> _Outcome:
        def median(shots: int) -> _Outcome:
            tools = (_OnOneQubit(epsilon, risk, shots, seed) for seed in range(_SEEDS))
            runs = [tool.until(self.angle, is_settled) for tool in tools]
            return sorted(runs, key=lambda outcome: outcome.queries)[_SEEDS // 2]

        best = min(map(median, _SHOTS), key=lambda outcome: outcome.queries)
        if not is_settled(best.low, best.high):
            raise SystemExit("iterative amplitude estimation did not settle the question")
        return best

    def cx_and_t(self, outcome: _Outcome) -> tuple[int, int]:
        """Over all shots. Rotations get the error that `t_total` gives ours."""
        error = DEEPEST_ERROR / (2 * max(outcome.powers) + 1)
        runs, steps = outcome.shots * len(outcome.powers), outcome.shots * sum(outcome.powers)
        cx = runs * _cx(self.bare) + steps * _cx(self.step)
        return cx, runs * t_gates(self.bare, error) + steps * t_gates(self.step, 2 * error)


def european_call(job: Job, prices: Reals, mu: float, sigma: float, strike: float) -> Run:
    """Its payoff takes a sine for a line. A small rescaling has less bias, and more queries."""
    n, bounds = len(prices).bit_length() - 1, (prices[0], prices[-1])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It is built on classes that Qiskit has deprecated.
        from qiskit_finance.applications.estimation import EuropeanCallPricing
        from qiskit_finance.circuit.library import LogNormalDistribution

        model = LogNormalDistribution(n, mu=mu, sigma=sigma**2, bounds=bounds)
        height = prices[-1] - strike
        centred = np.maximum(prices - strike, 0) / height - 0.5

        def room(rescaling: float) -> float:
            """What the bias leaves of the precision, in the chance of a 1."""
            turns = math.pi * rescaling * centred
            bias = abs(model.probabilities @ (np.sin(turns) - turns)) / 2
            return float(job.precision * math.pi * rescaling / 2 / height - bias)

        rescaling = max(np.geomspace(1e-3, 0.5, 200), key=room)
        problem = EuropeanCallPricing(n, strike, rescaling, bounds, model).to_estimation_problem()
        test = _Test(problem.state_preparation, n)
    if abs(problem.post_processing(test.chance) - job.answer()) > job.precision:
        raise SystemExit("qiskit-finance's bias is past the precision")
    epsilon = room(rescaling)
    found = test.estimate(epsilon, 1 - job.confidence, lambda low, high: high - low <= 2 * epsilon)
    cx, t = test.cx_and_t(found)
    price = problem.post_processing((found.low + found.high) / 2)
    return Run("qiskit-finance", price, test.qubits, cx, test.qubits, t)


def quantile(job: Job, counts: Sequence[int], midpoints: Reals, share: float) -> Run:
    """Bisection, with an equal share of the chance of error for each comparison."""
    n, total = len(counts).bit_length() - 1, sum(counts)
    load = StatePreparation(np.sqrt(np.divide(counts, total)))

    def sum_below(bound: int, synthesise: Callable[..., QuantumCircuit]) -> _Test:
        circuit = synthesise(n, bound, geq=False)
        return _Test(circuit.compose(load, range(n), front=True), n)

    row = qubits = cx = t = 0
    for bit in reversed(range(n)):
        ways = (synth_integer_comparator_greedy, synth_integer_comparator_2s)
        test = min((sum_below(row + 2**bit, way) for way in ways), key=lambda way: _cx(way.step))
        risk = (1 - job.confidence) / n
        found = test.estimate(0.5 / total, risk, lambda low, high: not low <= share <= high)
        if found.high < share:
            row += 2**bit
        more_cx, more_t = test.cx_and_t(found)
        qubits, cx, t = max(qubits, test.qubits), cx + more_cx, t + more_t
    return Run("Qiskit", float(midpoints[row]), qubits, cx, qubits, t)


def _lowered(circuit: QuantumCircuit) -> QuantumCircuit:
    options = {"basis_gates": BASIS, "seed_transpiler": 0, "qubits_initially_zero": False}
    return min((transpile(circuit, optimization_level=k, **options) for k in (1, 2)), key=_cx)


def _chance(circuit: QuantumCircuit, qubit: int) -> float:
    run = circuit.copy()
    run.save_probabilities([qubit])
    simulator = AerSimulator(method="statevector", max_parallel_threads=1)
    return float(simulator.run(run, shots=1).result().data()["probabilities"][1])


def _cx(circuit: QuantumCircuit) -> int:
    return int(circuit.count_ops().get("cx", 0))
