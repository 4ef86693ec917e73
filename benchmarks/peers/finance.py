"""A European call in qiskit-finance, set up as in its own tutorial."""

import warnings
from typing import NamedTuple

from qiskit import transpile
from qiskit.quantum_info import Statevector

RESCALING = 0.25  # the tutorial's; a smaller one has less bias, and needs more queries


class Pricing(NamedTuple):
    price: float  # with no noise at all, from the exact amplitude
    qubits: int
    cx_per_step: int


def european_call(
    n: int, mu: float, sigma: float, bounds: tuple[float, float], strike: float
) -> Pricing:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It is built on classes that Qiskit has deprecated.
        from qiskit_finance.applications.estimation import EuropeanCallPricing
        from qiskit_finance.circuit.library import LogNormalDistribution

        model = LogNormalDistribution(n, mu=mu, sigma=sigma**2, bounds=bounds)
        problem = EuropeanCallPricing(n, strike, RESCALING, bounds, model).to_estimation_problem()
        chance = Statevector(problem.state_preparation).probabilities(problem.objective_qubits)[1]
        steps = [
            transpile(
                problem.grover_operator,
                basis_gates=["cx", "u"],
                optimization_level=level,
                seed_transpiler=0,
                qubits_initially_zero=False,
            )
            for level in (1, 2)
        ]
    return Pricing(
        price=problem.post_processing(chance),
        qubits=steps[0].num_qubits,
        cx_per_step=min(step.count_ops()["cx"] for step in steps),
    )
