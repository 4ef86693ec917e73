"""Read a user's oracle: an OpenQASM circuit that maps (i, 0) to (i, x_i).

`registers` settles which qubits hold i and which hold x. `outputs` then finds x for every i.
"""

from __future__ import annotations

from qaa_cli import limits
from qaa_cli.circuit import Circuit, Register, renumbered
from qaa_cli.errors import QaaError, naming, warn
from qaa_cli.oracles import registers
from qaa_cli.oracles.outputs import outputs
from qaa_cli.oracles.registers import Roles, Selection
from qaa_cli.problems.stateprep import Oracle, StatePrep
from qaa_cli.qasm.program import Program
from qaa_cli.qasm.reader import loads


def oracle_roles(text: str, index_register: Selection, value_register: Selection) -> Roles:
    """The registers that `read_oracle` uses and ignores, given the same arguments."""
    return registers.choose(_load(text).circuit.registers, index_register, value_register)


def read_oracle(
    text: str,
    n: int | None,
    *,
    signed: bool,
    is_complex: bool,
    index_register: Selection = None,
    value_register: Selection = None,
) -> tuple[Oracle, Circuit]:
    """The state of an oracle's outputs, and its circuit with the index first and the value next."""
    program = _load(text)
    if program.dynamic or program.measurements:
        raise QaaError("the oracle measures, resets or branches; it must be gates only")
    roles = registers.choose(program.circuit.registers, index_register, value_register)
    if erased := sorted(set(roles.index).intersection(program.resets)):
        raise roles.refusal(f"the oracle resets its index {roles.listed(erased)}, which erases it")
    program.warn_if_ambiguous()
    bits = len(roles.value)
    if n is None:
        n = max(bits // 2, 1) if is_complex else bits
    reading = StatePrep(n, signed, is_complex)
    if reading.bits != bits:
        raise roles.refusal(
            f"the oracle's value has {bits} qubits, and these options need {reading.bits}"
        )
    limits.check(
        "the number of the oracle's indices",
        2 ** len(roles.index),
        limits.TABLE_ROWS,
        f"its index is {roles.listed(roles.index)}, and --index-register chooses another",
    )
    circuit = _in_role_order(program.circuit, roles)
    words, garbage = outputs(circuit, roles)
    if not any(words):
        raise roles.refusal("the oracle's outputs are all zero, so there is no state to prepare")
    if garbage and not value_register:
        warn(
            f"the oracle's value is read from {roles.listed(roles.value)}, but it also writes to "
            f"{roles.listed(garbage)}; give --value-register to say which is meant"
        )
    return Oracle(reading, tuple(words)), circuit


def _load(text: str) -> Program:
    with naming("in the oracle"):
        return loads(text)


def _in_role_order(circuit: Circuit, roles: Roles) -> Circuit:
    position = {q: at for at, q in enumerate([*roles.index, *roles.value, *roles.others])}
    gates = renumbered(circuit.gates, position)
    return Circuit([Register("oracle", tuple(range(circuit.width)))], gates, circuit.phase)
