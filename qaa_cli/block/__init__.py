"""The block, and its arithmetic. Each module uses only those above it in this list.

- `placed`: a block on fixed qubits, where it can be run again, undone and reflected about.
- `encoding`: what a block is made of: a circuit, its target, its scale and its error.
- `sharing`: running the factors of a product on the same ancillas.
- `arithmetic`: sums, products, tensor products and multiples.
- `qsvt`: inverses and functions of a block, by transforming its singular values.
- `documents`: a block as the document that its file will hold.
- `base`: the public block, which adds operators, costs and conversions to Qiskit.
- `combinations`: the public tensor product and weighted sum.
- `primitives`: the blocks from which the paper builds all others: 1, and a cosine.
- `basis_input`: an operator's circuit run on one basis state.
- `formula`: formulas in named blocks, such as `A**2 @ b`.
- `from_file`: a file's circuit and header as a block.
"""

from qaa_cli.block.arithmetic import multiply
from qaa_cli.block.base import Block
from qaa_cli.block.combinations import tensor, weighted_sum
from qaa_cli.block.encoding import ROUNDING_SHARE, start
from qaa_cli.block.primitives import cosine, identity

__all__ = [
    "ROUNDING_SHARE",
    "Block",
    "cosine",
    "identity",
    "multiply",
    "start",
    "tensor",
    "weighted_sum",
]
