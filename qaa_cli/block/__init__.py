"""The block, and its arithmetic (the paper's Fig. 1 and Appendix A)."""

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
