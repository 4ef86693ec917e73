"""Raw samples as a density on equal bins."""

import numpy as np
import pytest
import reference

import qaa_cli as qaa

SAMPLES = np.random.default_rng(0).standard_t(5, 500) / 100


@pytest.mark.parametrize(
    "bins, options",
    [(1, {}), (5, {}), (8, {"epsilon": 1e-3}), (3, {"method": "table", "amplify": True})],
)
def test_the_state_holds_numpys_histogram_and_keeps_its_midpoints(bins, options):
    counts, edges = np.histogram(SAMPLES, bins)
    text = qaa.to_qasm(
        qaa.to_qasm(qaa.stateprep(values=SAMPLES, histogram=bins, **options)), dialect="qasm2"
    )
    held = reference.block(text).ravel()
    assert np.allclose(held[:bins], np.sqrt(counts / 500), atol=options.get("epsilon", 1e-9))
    midpoints = qaa.read(text).problem.roots.midpoints(np.arange(bins))
    assert np.allclose(midpoints, (edges[:-1] + edges[1:]) / 2, rtol=0, atol=1e-15)


def test_an_expectation_is_in_the_samples_units():
    counts, edges = np.histogram(SAMPLES, 6)
    found = qaa.estimate(qaa.stateprep(values=SAMPLES, histogram=6), expect="x", precision=5e-3)
    exact = np.average((edges[:-1] + edges[1:]) / 2, weights=counts)
    assert found.expected == pytest.approx(exact)
    assert found.interval[0] < exact < found.interval[1]


def test_millions_of_samples_leave_only_their_counts():
    assert len(qaa.to_qasm(qaa.stateprep(values=np.arange(2_000_000), histogram=4))) < 2000


def test_an_outlier_that_crowds_the_rest_is_warned_of():
    with pytest.warns(UserWarning, match="500 of the 501 samples are in one bin"):
        qaa.stateprep(values=[*SAMPLES, 1000], histogram=8)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"values": [2, 2, 2]}, "every sample is 2,"),
        ({"values": [1, np.nan]}, "sample 2 is nan"),
        ({"values": []}, "no samples"),
        ({"values": [1, 1j]}, "real numbers"),
        ({"values": [1, 2], "length": 4}, "plain list"),
        ({"values": [1, 2], "histogram": 0}, "at least 1"),
        ({"n": 3}, "goes with `values`"),
    ],
)
def test_bad_samples_are_refused(options, message):
    with pytest.raises(qaa.QaaError, match=message):
        qaa.stateprep(**{"histogram": 4, **options})
