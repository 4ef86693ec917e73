import json
from pathlib import Path

import numpy as np
import pytest
import reference
from scipy import sparse
from shell import ok
from shell import qaa as run

import qaa_cli as qaa


def held(text):
    (column,) = reference.columns(text, [0])
    return {index: value for index, value in column.items() if abs(value) > 1e-12}


@pytest.mark.parametrize("method", ["auto", "table"])
@pytest.mark.parametrize("bits, count", [(1, 1), (3, 5), (9, 2), (30, 1), (40, 11), (64, 6)])
def test_random_sparse_vectors(method, bits, count):
    rng = np.random.default_rng(bits)
    indices = rng.integers(2**bits, size=count, dtype=np.uint64).tolist()
    entries = dict(zip(indices, rng.normal(size=(count, 2)) @ [1, 1j * (count % 2)], strict=True))
    block = qaa.stateprep(values=entries, length=2**bits, method=method)
    text = qaa.to_qasm(block)
    assert (block.data_qubits, block.epsilon) == (bits, 0)
    assert block.success_probability == pytest.approx(1)
    assert held(text) == pytest.approx(entries, abs=1e-9)
    assert reference.header_of(text)["problem"]["kind"] == "sparse"
    assert qaa.simulate(text).passed


@pytest.mark.parametrize(
    "content, flags",
    [
        (json.dumps({"2": 0.5, str(2**64 - 1): -2}), ""),
        (f"value,state\n-2,{2**64 - 1}\n0.5,2\n", "--index-column state"),
    ],
)
def test_sparse_files(content, flags):
    Path("v.txt").write_text(content)
    text = ok(f"stateprep --values v.txt {flags}").out
    assert held(text) == pytest.approx({2: 0.5, 2**64 - 1: -2})


@pytest.mark.parametrize(
    "values, length",
    [
        ({0: 1, 2: 3}, 2**40),
        ([1, 0, 3], 2**40),
        (sparse.coo_array(([1, 3], ([0, 2], [0, 0])), shape=(2**40, 1)), None),
    ],
)
def test_a_length_adds_zeros(values, length):
    block = qaa.stateprep(values=values, length=length)
    assert block.data_qubits == 40
    assert held(qaa.to_qasm(block)) == pytest.approx({0: 1, 2: 3})


def test_an_image_is_flattened_row_by_row():
    image = np.random.default_rng(0).integers(256, size=(28, 28))
    np.savetxt("digit.csv", image, fmt="%d", delimiter=",")
    for text in (
        ok("stateprep --values digit.csv --flatten --method table").out,
        qaa.to_qasm(qaa.stateprep(values=image.tolist(), flatten=True, method="table")),
    ):
        assert reference.block(text) == pytest.approx(np.pad(image.ravel(), (0, 240)), abs=1e-8)


@pytest.mark.parametrize("method", ["auto", "gradient"])
@pytest.mark.parametrize("options, allowed", [({}, 0.07), ({"relative": True}, 0.07 * 30)])
def test_an_epsilon_bounds_each_value(method, options, allowed):
    values = [30, -7.3, 0.11, 12.9]
    text = qaa.to_qasm(qaa.stateprep(values=values, epsilon=0.07, method=method, **options))
    header = reference.header_of(text)
    assert abs(reference.block(text) - values).max() <= allowed
    assert header["epsilon"] == pytest.approx(allowed)
    assert header["problem"]["kind"] == "approximate-values"
    assert qaa.simulate(text).passed
    assert not qaa.simulate(reference.with_header(text, epsilon=1.1 * allowed)).passed


@pytest.mark.parametrize("values", [[10, 0, 30, 60], {0: 10, 2: 30, 3: 60}])
@pytest.mark.parametrize("method, epsilon", [("auto", None), ("table", 1e-3), ("gradient", 1e-2)])
def test_a_density_of_values(values, method, epsilon):
    text = qaa.to_qasm(qaa.stateprep(values=values, density=True, method=method, epsilon=epsilon))
    error = np.linalg.norm(reference.block(text) - np.sqrt([0.1, 0, 0.3, 0.6]))
    assert error <= (epsilon or 1e-12)
    assert reference.header_of(text)["epsilon"] == (epsilon or 0)
    assert qaa.simulate(text).passed


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"values": [1, -2], "density": True}, "value 2 is -2"),
        ({"values": [[1, 2], [3, 4]]}, "use `flatten`"),
        ({"values": [1, 2, 3], "length": 2}, "`length` is only 2"),
        ({"values": {5: 1}, "length": 5}, "index 5 is outside"),
        ({"values": {2**64: 1}}, "the length is"),
        ({"values": {-1: 1}}, "indices from 0"),
        ({"values": {}}, "empty or all zero"),
        ({"values": [1, 2], "n": 8, "epsilon": 0.1}, "use only one"),
        ({"values": [1, 2], "relative": True}, "goes with `epsilon`"),
        ({"n": 3, "density": True}, "goes with `values`"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(qaa.QaaError, match=message):
        qaa.stateprep(**arguments)


def test_a_table_has_no_index_column():
    Path("v.csv").write_text("1,2\n3,4\n")
    assert run("stateprep --values v.csv --flatten --index-column 1").status == 2
