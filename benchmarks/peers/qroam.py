"""Any table on the amplitude, by Qualtran's QROAM lookup and its comparator."""

import math
from typing import NamedTuple

from qualtran.bloqs.arithmetic.comparison import LinearDepthGreaterThan
from qualtran.bloqs.data_loading.qroam_clean import QROAMClean
from qualtran.resource_counting import QECGatesCost, get_cost_value


class Lookup(NamedTuple):
    least_qubits: int  # the lookup's own registers, and the uniform one
    t: int


def lookup(address_bits: int, precision: float, *, signed: bool) -> Lookup:
    """Load a value, compare it with a uniform register, and unload it by measurement.

    The counts are Qualtran's own, for any table of this size, at its best size of block. A sign is
    one more bit, which acts by a Z gate.
    """
    # Rounding to the nearest of 2^bits steps errs by half a step.
    bits = math.ceil(-math.log2(2 * precision))

    def with_blocks(log_size: int) -> Lookup:
        load = QROAMClean.build_from_bitsize(
            2**address_bits, bits + signed, log_block_sizes=log_size
        )
        parts = (load, LinearDepthGreaterThan(bits), load.adjoint())
        t = sum(get_cost_value(part, QECGatesCost()).total_t_count() for part in parts)
        return Lookup(load.signature.n_qubits() + bits, int(t))

    return min(map(with_blocks, range(address_bits // 2 + 1)), key=lambda each: each.t)
