"""The block, and its arithmetic (the paper's Fig. 1 and Appendix A).

- `arithmetic`: sums, products, tensor products and multiples of blocks.
- `base`: the block: a circuit, the target that it holds, and what it costs.
- `basis_input`: an operator's circuit run on one basis state.
- `formula`: formulas in named blocks, such as `A**2 @ b`.
- `primitives`: the blocks from which the paper builds all others: 1, and a cosine.
"""

from qaa_cli.block.arithmetic import add, multiply, tensor, weighted_sum
from qaa_cli.block.base import DEFAULT_EPSILON, ROUNDING_SHARE, Block, exact_epsilon, start
from qaa_cli.block.primitives import cosine, identity

__all__ = [
    "DEFAULT_EPSILON",
    "ROUNDING_SHARE",
    "Block",
    "add",
    "cosine",
    "exact_epsilon",
    "identity",
    "multiply",
    "start",
    "tensor",
    "weighted_sum",
]
