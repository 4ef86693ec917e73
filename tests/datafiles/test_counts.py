import base64
import gzip
import io
import json
import re
import zlib
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import qaa_cli as qaa
from qaa_cli.datafiles.counts import read_counts
from qaa_cli.errors import QaaError, QaaWarning

COUNTS = {"011": 3, "100": 1}
AZURE = [
    {"Outcome": [0, 1, 1], "Display": "[0, 1, 1]", "Count": 3},
    {"Outcome": [1, 0, 0], "Display": "[1, 0, 0]", "Count": 1},
]
SHOTS = ["011", "011", "011", "100"]


def encoded(value, kind):
    return {"__type__": kind, "__value__": value}


def runtime_result(**registers):
    """A Sampler's result as IBM's RuntimeEncoder writes it."""
    fields = {}
    for name, (numbers, bits) in registers.items():
        np.save(stream := io.BytesIO(), np.uint8(numbers).reshape(-1, 1))
        array = encoded(base64.b64encode(zlib.compress(stream.getvalue())).decode(), "ndarray")
        fields[name] = encoded({"array": array, "num_bits": bits}, "BitArray")
    data = encoded({"field_names": list(fields), "shape": [], "fields": fields}, "DataBin")
    return encoded(
        {"pub_results": [encoded({"data": data}, "SamplerPubResult")]}, "PrimitiveResult"
    )


def read(content, **options):
    text = content if isinstance(content, str | bytes) else json.dumps(content)
    Path("counts").write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_counts("counts", bits=3, **options)


@pytest.mark.parametrize(
    "content",
    [
        "Counter({(0, 1, 1): 3, (1, 0, 0): 1})",
        "{np.str_('011'): np.int64(3), np.str_('100'): np.int64(1)}",
        "Counter({(np.uint8(0), np.uint8(1), np.uint8(1)): np.int64(3), (1, 0, 0): 1})",
        "defaultdict(<class 'int'>, {'011': 3, '100': 1})",
        "Counter({'[Zero, One, One]': 3, '[One, Zero, Zero]': 1})",
        "Counter({(Zero, One, One): 3, (One, Zero, Zero): 1})",
        "[[Zero, One, One], [One, Zero, Zero], [Zero, One, One], [Zero, One, One]]",
        "Counter({3: 3, 4: 1})",
        {"(np.uint8(0), np.uint8(1), np.uint8(1))": 3, "(1, 0, 0)": 1},
        {"3": 3, "4": 1},
        {"0x3": 3, "0b100": 1.0},
        {"histogram": {"registers": {"output_all": COUNTS}}},
        ["3", "4", "3", "3"],
        {"shots": [{"registers": {"output_all": [*map(int, k)]}} for k in 3 * ["011"] + ["100"]]},
        {"c": ["011", "100", "011", "011"]},
        {"results": [{"shots": 4, "data": {"counts": {"0x3": 3, "0x4": 1}}}]},
        {"DataFormat": "v2", "Results": [{"Histogram": AZURE, "Shots": []}]},
        {"[0, 1, 1]": {"outcome": [0, 1, 1], "count": 3}, "[1, 0, 0]": {"count": 1}},
        {"shots": 4, "data": {"histogram": {"3": 0.75, "4": 0.25}}},
        {
            "measurements": None,
            "measurementProbabilities": {"011": 0.75, "100": 0.25},
            "taskMetadata": {"shots": 4},
        },
        {"results": [{"data": {"c": {"samples": ["0x3", "0x3", "0x3", "0x4"], "num_bits": 3}}}]},
        runtime_result(m0=([0, 1, 0, 1], 1), meas=([3, 3, 3, 4], 3)),
        {"c": COUNTS},
        {"m0": {"0": 2, "1": 2}, "c": COUNTS},
        {"m0": ["0", "1", "1", "0"], "c": SHOTS, "status": "done"},
        {
            "qubits": [],
            "bits": [["c", [2]], ["m0", [0]], ["c", [0]], ["c", [1]]],
            "shots": {"width": 4, "array": [[0b1001_0000]] * 3 + [[0b0110_0000]]},
        },
        {
            "qubits": [],
            "bits": [["c", [0]], ["c", [1]], ["c", [2]]],
            "counts": [
                {"outcome": {"width": 3, "array": [[int(key, 2) << 5]]}, "count": count}
                for key, count in COUNTS.items()
            ],
        },
        [
            {"Outcome": {"Item1": [0, 1], "Item2": [1]}, "Display": "([0, 1], [1])", "Count": 3},
            {"Outcome": {"Item1": [1, 0], "Item2": [0]}, "Display": "([1, 0], [0])", "Count": 1},
        ],
        gzip.compress(json.dumps(COUNTS).encode(), mtime=0),
    ],
    ids=lambda content: ascii(content)[:40],
)
def test_the_forms_that_vendors_write(content):
    assert read(content).shots == COUNTS


def test_mappings_of_numpy_values():
    tuples = Counter({tuple(np.uint8([0, 1, 1])): np.int64(3), (True, False, False): np.int32(1)})
    array = np.array(3 * [[0, 1, 1]] + [[1, 0, 0]])
    for source in (tuples, {np.int64(3): 3, 4: 1}, {"measurements": array}):
        assert read_counts(source, bits=3).shots == COUNTS


def test_shares_need_a_number_of_shots():
    histogram = {"Histogram": ["[0,1,1]", 0.75, "[1,0,0]", 0.25]}
    assert read(histogram, shots=400).shots == {"011": 300, "100": 100}
    assert read({"3": 1}, shots=400).shots == {"011": 400}
    with pytest.raises(QaaError, match="--shots"):
        read(histogram)
    with pytest.warns(QaaWarning, match="read as 3,000 shots"):
        assert read({"3": 1999 / 3000, "4": 1001 / 3000}).shots == {"011": 1999, "100": 1001}


def test_decimal_keys_that_look_binary_are_announced():
    with pytest.warns(QaaWarning, match="decimal"):
        assert read_counts({"0": 5, "11": 2}, bits=4).shots == {"0000": 5, "1011": 2}


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ({"10": 5, "11": 2}, {}, "2 bits"),
        ({"9": 5}, {}, "4 bits"),
        ("{(0, 2, 1): 5}", {}, "no bit string"),
        ("{-1: 5}", {}, "no bit string"),
        ("{(0, 1, 1): 5, (0, 1, 1): 2}", {}, "twice"),
        ("{(0, 1, 1): __import__('os').getpid()}", {}, "not valid JSON"),
        ({"011": True}, {}, "whole number"),
        ({"011": 0.3, "100": 0.3}, {"shots": 10}, "add up to 1"),
        ({"011": 2**-0.5, "100": 1 - 2**-0.5}, {}, "are probabilities"),
        (COUNTS, {"shots": 5}, "hold 4 shots"),
        ({"a": {"01": 3, "10": 1}, "b": {"1": 3, "0": 1}}, {}, "counted apart"),
        ({"c": {"samples": ["three"], "num_bits": 3}}, {}, "damaged"),
        ([COUNTS, COUNTS], {}, "2 results"),
        ({"counts": COUNTS, "measuredQubits": [0, 0, 1]}, {}, "measuredQubits"),
    ],
)
def test_bad_counts(content, options, message):
    with pytest.raises(QaaError, match=message):
        read(content, **options)


def test_registers_are_joined_as_the_file_declares_them():
    result = {"high": ["1", "1"], "low": ["00", "01"]}
    names = ["low", "high"]
    assert read(result, registers=names, bit_order="little").shots == {"100": 1, "101": 1}
    assert read(result, registers=names, bit_order="big").shots == {"001": 1, "011": 1}
    with pytest.warns(QaaWarning, match="in that order"):
        assert read(result, bit_order="big").shots == {"100": 1, "101": 1}


def test_leaked_shots_are_left_out():
    shots = [{"registers": {"output_all": [*map(int, key)]}, "leakage_bits": []} for key in SHOTS]
    shots[0]["leakage_bits"] = [0, 0, 0]
    shots.append({"registers": {"output_all": [1, 1, 1]}, "leakage_bits": [0, 1, 0]})
    with pytest.warns(QaaWarning, match="1 shot.* left out"):
        assert read({"shots": shots}, shots=5).shots == COUNTS


def test_probabilities_share_out_every_shot():
    shares = np.random.default_rng(0).dirichlet(np.ones(4096))
    counts = read_counts(dict(enumerate(shares)), bits=12, shots=2000).shots
    assert sum(counts.values()) == 2000
    assert np.abs(np.array(list(counts.values())) - 2000 * shares).max() < 1


def test_a_file_names_the_register_of_its_final_measurements():
    text = qaa.to_qasm(qaa.stateprep(values=[3, 4]), measure=True)
    text = re.sub(r"\bc\b", "final", text)
    result = {"c": ["0"] * 1000, "final": ["0"] * 360 + ["1"] * 640}
    assert qaa.judge_counts(text, result, bit_order="little").passed
