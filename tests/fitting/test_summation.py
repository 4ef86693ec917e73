import numpy as np
import pytest

from qaa_cli.functions.summation import sum_of_squares


@pytest.mark.parametrize("bits", [[3], [19], [11, 8], [2, 15], [7, 6, 6]])
@pytest.mark.parametrize("seed", range(2))
def test_the_sum_is_that_over_every_point(bits, seed):
    rng = np.random.default_rng(seed)
    rates, cut = rng.uniform(1, 9, len(bits)), rng.uniform(0.2, 0.8)

    def function(*indices):
        t = sum(rate * at / 2**n for rate, at, n in zip(rates, indices, bits, strict=True))
        return np.exp(1j * t) * np.sqrt(t) + (t > cut * rates.sum())

    every = function(*np.indices([2**n for n in bits]))
    total = sum_of_squares(function, bits, np.zeros((len(bits), 0), int))
    assert total.value == pytest.approx(np.sum(abs(every) ** 2), rel=1e-10)


def test_a_seed_reveals_a_single_point():
    total = sum_of_squares(lambda k: 3.0 * (k == 10**12), [50], np.array([[10**12]]))
    assert (total.value, total.largest, total.where.tolist()) == (9, 3, [10**12])
