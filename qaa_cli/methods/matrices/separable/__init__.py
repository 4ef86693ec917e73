"""g(A) on a grid as a short sum of products, with one factor for each axis.

    g(A) ≈ Σ_k w_k·f_k1(A₁) ⊗ f_k2(A₂) ⊗ …

The sum of exponentials is classical (Braess and Hackbusch, 2005), and the circuit is ours.
The one-hot register `term` selects k. Each axis in turn then applies that term's factor, so the
cost adds over the axes and grows with the sides, not with their product.

- `blocks`: the circuits of the method `separable`: each axis's cheapest factors, under one
  selector.
- `eigenvectors`: a short axis's factors as tables between its eigenvectors, which are synthesised
  densely.
- `evolution`: a Schrödinger step c·e^(iωA).
- `factors`: what the ways of building an axis's factors have in common, and their joint error.
- `frequencies`: an axis's factors as tables between a Fourier transform and its inverse.
- `kernels`: an axis's factors as weighted shifts, which suits a short axis or short kernels.
- `null_space`: the last factor of a pseudo-inverse, which depends on how many axes are not in their
  null mode.
- `tables`: an axis's factors as tabulated cosines, in the basis of its eigenvectors.
- `terms`: g(λ₁ + λ₂ + …) as a short sum of products, with one factor for each axis.
"""

from __future__ import annotations

from collections.abc import Iterator

from qaa_cli.block import Block
from qaa_cli.circuit.cost import Cost
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.spectral import (
    require_grid_or_other_function,
    require_known_eigenvalues,
    sharing_a_gradient,
)
from qaa_cli.problems.matrices import OfMatrix


@sharing_a_gradient
def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    require_grid_or_other_function(problem)
    require_known_eigenvalues(problem, request)
    request.must_beat(Cost(cx=problem.bits), 1 / problem.gain)
    # Most jobs have been refused by now, and need not wait for the rest of this package.
    from qaa_cli.methods.matrices.separable.blocks import blocks

    yield from blocks(problem, request)
