import pytest
import reference

import qaa_cli as qaa

MEASURES = {
    "cx": lambda block: block.cost.cx / block.scale,
    "t": lambda block: block.t_estimate / block.scale,
    "depth": lambda block: block.cost.depth / block.scale,
    "qubits": lambda block: block.num_qubits,
}


@pytest.mark.parametrize("method", ["fourier", "table"])
@pytest.mark.parametrize("function", ["relu", "gaussian"])
def test_each_objective_gets_about_the_least_of_its_own_cost(method, function):
    options = {"domain": (-1, 2), "epsilon": 1e-3, "method": method}
    blocks = {name: qaa.polyeval(9, function, minimize=name, **options) for name in MEASURES}
    for name, measure in MEASURES.items():
        # The searches go by estimates, which leave out the gates that cancel.
        assert measure(blocks[name]) <= 1.05 * min(map(measure, blocks.values()))


@pytest.mark.parametrize("method", ["fourier", "table"])
def test_the_error_that_a_block_reports_is_the_one_that_it_has(method):
    block = qaa.polyeval(6, "x^3", epsilon=1e-2, method=method)
    held = reference.block(qaa.to_qasm(block)).diagonal()
    error = max(abs(value - (k / 64) ** 3) for k, value in enumerate(held))
    assert block.error_used == pytest.approx(error, abs=1e-12)
