"""Finding a device model by name, and the part of it that works."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cache
from typing import Any, NamedTuple

from qaa_cli.errors import QaaError, import_extra, shorten

_ENTANGLERS = frozenset({"cx", "cz", "ecr"})
_GATES = _ENTANGLERS | {"rz", "sx", "x", "measure", "reset"}


class Chip(NamedTuple):
    """The largest set of working qubits that working couplers connect."""

    qubits: list[int]
    target: Any  # Qiskit's description of them, in which they are numbered from 0
    entangler: str  # the two-qubit gate
    couplers: frozenset[tuple[int, ...]]  # the pairs that it acts on, in the device's numbering


def _key(name: str) -> str:
    """`ibm_torino`, `fake_torino`, `FakeTorino` and `torino` are one device."""
    return re.sub(r"^(ibmq?|fake)[-_ ]?|v2$", "", name.strip().lower())


@cache
def backend(name: str) -> Any:
    if not isinstance(name, str):
        raise QaaError(f"a device is given by its name, such as 'fez', not {shorten(name)}")
    provider = import_extra("qiskit_ibm_runtime.fake_provider", "ibm")
    models = {
        _key(title): model
        for title, model in vars(provider).items()
        if title.startswith("Fake") and hasattr(model, "conf_filename")
    }
    if _key(name) not in models:
        close = get_close_matches(_key(name)[:40], models, n=3) or ["fez", "torino", "sherbrooke"]
        raise QaaError(f"no device model {shorten(name)}; try {', '.join(close)}")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = models[_key(name)]()
        native = set(model.target.operation_names)
    if not ({"rz", "sx", "x"} <= native and native & _ENTANGLERS):
        raise QaaError(f"the model {model.name} does not have the gates rz, sx and x; try fez")
    return model


@cache
def working_chip(name: str) -> Chip:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    model = backend(name)
    target, size = model.target, model.num_qubits
    entangler, *others = sorted(_ENTANGLERS & set(target))
    if others:
        raise QaaError(
            f"{model.name} has {entangler} on some couplers and {others[0]} on others, and cannot "
            "be routed for; try fez"
        )
    dead = {
        site[0]
        for gate in ("sx", "x", "measure")
        for site, measured in target[gate].items()
        if not _works(gate, measured)
    }
    couplers = [
        pair
        for pair, measured in target[entangler].items()
        if _works(entangler, measured) and dead.isdisjoint(pair)
    ]
    if not couplers:
        raise QaaError(f"the model {model.name} has no working coupler; try fez")
    graph = coo_array(([1] * len(couplers), tuple(zip(*couplers, strict=True))), (size, size))
    groups = connected_components(graph, directed=False)[1].tolist()
    largest = max(sorted(set(groups)), key=groups.count)
    qubits = [qubit for qubit, group in enumerate(groups) if group == largest]
    return Chip(qubits, part_of(target, qubits, only_working=True), entangler, frozenset(couplers))


def _works(gate: str, measured: Any) -> bool:
    """IBM reports a dead gate with an error of 1. A readout that errs half the time is dead too."""
    error = measured and measured.error
    return not error or error < (0.5 if gate == "measure" else 1)


def part_of(target: Any, qubits: Sequence[int], *, only_working: bool = False) -> Any:
    """Qiskit's `Target` for some of a device's qubits, which it numbers from 0."""
    from qiskit.transpiler import Target

    place = {qubit: i for i, qubit in enumerate(qubits)}
    part = Target(qubit_properties=[target.qubit_properties[qubit] for qubit in qubits])
    for gate in sorted(_GATES & set(target)):
        sites = {
            tuple(place[qubit] for qubit in site): measured
            for site, measured in target[gate].items()
            if place.keys() >= set(site) and (not only_working or _works(gate, measured))
        }
        part.add_instruction(target.operation_from_name(gate), sites)
    return part
