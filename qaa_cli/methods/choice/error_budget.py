"""Sharing epsilon out among approximating, loading, amplifying, rounding and synthesis.

Epsilon is shared out from the outside in:

1. `promised` is the epsilon of the file: the user's, capped at `MAX_EPSILON_SHARE` of the target.
2. Each step around a method takes its part: `before_input`, `before_amplifying` and `for_solve`.
3. Of what reaches the method, `ROUNDING_SHARE` is kept for rounding or synthesising the angles. A
   block must know that share, so it is defined there. The rest is `Request.tolerance`.
4. The method divides the tolerance among its approximations, by the shares below. A search in
   `fitting/` or `block/qsvt/` lies in a lower layer, so it divides its own tolerance.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from qaa_cli.block import ROUNDING_SHARE as ROUNDING_SHARE
from qaa_cli.block import Block
from qaa_cli.block.encoding import rounding as rounding
from qaa_cli.errors import NotApplicableError, QaaError
from qaa_cli.problems.base import DEFAULT_EPSILON as DEFAULT_EPSILON
from qaa_cli.problems.base import MAX_EPSILON_SHARE, Diagonal, Problem, State
from qaa_cli.problems.on_input import OnInput

# Around a method.
LENGTH_ERROR = 0.001  # the share by which a state's length may be off, if it is to be amplified
_LOADING_SHARE = 0.25  # of a solution's epsilon, for loading the right-hand side
_FINEST = 1e-12  # the least error, as a share of the target, that angles in doubles can promise
SYNTHESIS_SHARE = 0.5  # of epsilon, left for synthesis where T gates are what counts
NEARLY_UNITARY_SHARE = 0.125  # by which an amplified operator may miss a multiple of a unitary
STRUCTURE_SHARE = 0.05  # by which a matrix may miss its structure; more would lengthen circuits

# Inside `ROUNDING_SHARE`, which these two must not exceed together.
COPY_SHARE = 0.002  # for the file's copy of a callable
SUM_SHARE = 0.04  # for the sum that normalises a density

# Inside a method. A larger share makes its own part cheaper, and the method's other parts dearer.
PHASE_SHARE = 0.05  # for a complex function's polynomial phase
MODULUS_SHARE = 0.1  # by which the modulus of a phase that `table` looks up may vary
RANK_SHARE = 0.5  # for cutting the rank in `lowrank`; the rest is for the series of its axes
INNER_SUM_SHARE = 0.5  # for rounding the sum in `inner-sum`; the rest is for its function
RING_TAIL_SHARE = 0.5  # for cutting a ring's kernel short in `band`; the rest is for loading it
BRACKET_SHARE = 0.15  # for each of A₀⁻¹ and V in a preconditioned `qsvt`; more raises the degree

# In `parts`.
PARTS_MISFIT_SHARE = 0.1  # by which the parts together may miss the function's values
POLYNOMIAL_SHARE = 0.1  # for the fit of a polynomial part; the rest is for leaving out low bits

# In `stencil`.
KERNEL_TAIL_SHARE = 0.9  # for cutting the kernel short; the rest is for its ring and factoring

# In `gohberg`, and in `green` for a matrix that varies.
WEIGHT_TAIL_SHARE = 0.8  # of a vector's error, for cutting it short; the rest is for loading it
SHIFT_TAIL_SHARE = 0.3  # for cutting a geometric shift short; the rest is for its two functions
GAIN_TABLE_SHARE = 0.05  # for the table over pairs of cells; the rest is for the two states

# In `separable`.
EXPONENTIALS_SHARE = 0.6  # for the sum of exponentials; the rest is for the tables
NEGLIGIBLE_SHARE = 0.01  # for the frequencies or shifts that each axis leaves out
LEAK_SHARE = 0.75  # of what those two leave, for the transforms that use a window
EVOLUTION_MISFIT_SHARE = 0.1  # for how far a function is from the e^(iωx) that it is taken for

# In `bernstein` for a state under an envelope.
CUT_TAIL_SHARE = 0.5  # for the tails that are cut off; more leaves less for the table
FINER_FIT_SHARE = 0.25  # for a second fit with narrower cells; less only adds entries

# In `bernstein` on a grid.
ENTRY_SHARE = 0.4  # the most for rounding the table's entries; the rest is for the spline
SPLINE_LEAK_SHARE = 0.2  # the most for the transforms that use a window

# In `mps`.
INTERPOLATION_SHARE = 0.02  # for the matrix product state that is made from samples
BOND_SHARE = 0.005  # for each bond of one that is made from a whole vector
WINDOW_SHARE = 0.85  # the most that one window may use of the error that is left


def promised(problem: Problem, epsilon: float | None) -> float:
    """The epsilon that the file will promise, for the one that the user gave."""
    epsilon = DEFAULT_EPSILON if epsilon is None else epsilon
    if not (epsilon and problem.max_epsilon):
        return epsilon
    # An error as large as the target would allow any circuit, so epsilon is capped.
    epsilon = min(epsilon, problem.max_epsilon)
    finest = _FINEST * problem.peak / problem.unit
    if epsilon < finest:
        way_out = ", or add --relative" if problem.entrywise and epsilon >= _FINEST else ""
        raise QaaError(
            f"an error of {epsilon:.3g} is out of reach of angles in double precision; "
            f"the least --epsilon for this problem is about {finest * 1.05:.2g}{way_out}"
        )
    return epsilon


def most_for_synthesis(problem: Problem, epsilon: float) -> float:
    """The error in amplitude that synthesis would get if it had all of epsilon, at full scale."""
    return epsilon * problem.unit / problem.peak if epsilon else DEFAULT_EPSILON


def before_input(state: OnInput, epsilon: float) -> float:
    """An operator's epsilon counts against the whole matrix, beside which a column can be tiny."""
    if isinstance(state.operator, Diagonal) or not len(state.output.values):
        return epsilon
    column = float(np.linalg.norm(state.output.values)) / state.unit
    return min(epsilon, max(MAX_EPSILON_SHARE * column, _FINEST))


def before_amplifying(state: State, epsilon: float) -> float:
    """Amplifying needs the state's length, and an error in that length doubles the error."""
    if state.entrywise:  # the methods for such states know the length that they really hold
        return epsilon
    needed = LENGTH_ERROR * state.norm / state.unit or math.inf
    return min(epsilon / 2, max(needed, _FINEST))


class SolveBudget(NamedTuple):
    inverse: float
    loading: float  # what loading adds to the solution's error
    right_hand_side: float  # the error allowed in b, as a share of its length


def for_solve(epsilon: float, *, approximate_loading: bool) -> SolveBudget:
    loading = _LOADING_SHARE * epsilon if approximate_loading else 0.0
    # The inverse may be a tenth too large, and magnifies the error in b by as much.
    return SolveBudget(epsilon - loading, loading, 0.8 * loading)


def check_rounding(block: Block) -> None:
    """Refuse a block whose epsilon has no room for the rounding of its angles."""
    problem = block.problem
    noise = rounding(len(block.circuit.gates)) / (block.scale * problem.unit)
    if isinstance(problem, State) and problem.entrywise:
        # That is the length of the error, which is spread over the entries much as the state is.
        noise *= problem.peak / problem.norm
    if block.epsilon and noise > ROUNDING_SHARE * block.epsilon:
        raise NotApplicableError(
            f"rounding its angles would cost {noise:.1g} of error, too much for an epsilon of "
            f"{block.epsilon:g}"
        )
