"""Which of a device's qubits a circuit takes, and how it moves among them."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

import rustworkx

from qaa_cli.circuit import Gate, renumbered
from qaa_cli.circuit.conditions import is_unitary
from qaa_cli.devices import level3
from qaa_cli.devices.fidelity import error_rates
from qaa_cli.devices.models import working_chip
from qaa_cli.devices.runs import cx_in, cx_to_swap_after, pair_of, runs_of, with_fewer_cx
from qaa_cli.devices.swaps import PairRun, Plan, SwapSearch
from qaa_cli.devices.task import Embedded, Task

# The steps in all passes of the search together. More finds fewer swaps, in that much more time.
_WORK, _MOST_PASSES = 10_000, 96
_NARROW_BEAM, _WIDEST_BEAM = 4, 64  # to compare layouts, and to route from the best
_LEVEL_3_SEEDS = 5  # they matter only if there are swaps to place
_PROMISING = 1.1  # level 3's result is worth finishing if it is within this factor of the best
_EMBEDDING_CALLS = (300_000, 100_000)  # to find any embedding, and then to find a better one


@lru_cache(maxsize=16)  # A generator routes its circuit to choose it, to write it and to count it.
def place(task: Task, is_quick: bool = False) -> Embedded:
    """The fewest CX that are found, on the qubits with the least error that have their shape."""
    gates, phase = with_fewer_cx(list(task.gates), task.zeros)
    unmoved = Embedded(gates, phase, list(range(task.width)), list(range(task.width)))
    best = embedded = on_best_qubits(unmoved, task.device)
    if best is None:
        routings = _routings(runs_of(gates), task, work=0 if is_quick else _WORK)
        best = min(routings, key=lambda each: cx_in(each.gates))
        best = best._replace(phase=best.phase + phase)
    if is_quick:
        return best
    for rival in level3.transpiled(task, seeds=1 if embedded else _LEVEL_3_SEEDS):
        if cx_in(rival.gates) < _PROMISING * cx_in(best.gates):
            finished = _finished(rival, task)
            if finished and cx_in(finished.gates) < cx_in(best.gates):
                best = level3.confirmed(finished, task) or best
    return best if best is embedded else on_best_qubits(best, task.device) or best


def place_from(task: Task, before: Embedded) -> Embedded:
    """A task that goes on from where another ended. Its further qubits start on those nearby.

    Its global phase is not kept.
    """
    region = list(dict.fromkeys([*before.ends, *before.qubits]))
    couplers = sorted(
        way for pair in working_chip(task.device).couplers for way in (pair, pair[::-1])
    )
    search = _search_on(region, task)
    while len(region) < task.width or not rustworkx.is_connected(search.graph):
        region.append(next(b for at in region for a, b in couplers if a == at and b not in region))
        search = _search_on(region, task)
    runs = runs_of(with_fewer_cx(list(task.gates), task.zeros)[0])
    beam = _WIDEST_BEAM if len(runs) < _WORK / _WIDEST_BEAM else _NARROW_BEAM
    return _follow(search.run(_steps(runs), tuple(range(len(region))), beam), runs, search, task)


def _steps(runs: list[list[Gate]]) -> list[PairRun]:
    return [PairRun(pair_of(run), cx_in(run), cx_to_swap_after(run)) for run in runs if cx_in(run)]


def _finished(rival: Embedded, task: Task) -> Embedded | None:
    """Level 3's result with an operator's data swapped home, and its runs shortened.

    Level 3 does a swap of the source by renaming its qubits, which may leave no way home.
    """
    region = list(dict.fromkeys([*rival.starts, *rival.qubits]))
    local, search = rival.moved({q: at for at, q in enumerate(region)}), _search_on(region, task)
    gates, ends = local.gates, local.ends
    if any(ends[q] != q and q not in search.paths[ends[q]] for q in task.returning):
        return None
    for a, b in search.swaps_home(local.starts, ends):
        gates += [Gate("cx", pair) for pair in ((a, b), (b, a), (a, b))]
        ends = [{a: b, b: a}.get(at, at) for at in ends]
    return local._replace(gates=with_fewer_cx(gates, search.zeros)[0], ends=ends).moved(region)


def on_best_qubits(placed: Embedded, device: str) -> Embedded | None:
    """The same gates where they err least, or None if no part of the device has their shape."""
    from qiskit import QuantumCircuit
    from qiskit.transpiler.passes import VF2Layout

    used = placed.qubits
    index, circuit = {qubit: at for at, qubit in enumerate(used)}, QuantumCircuit(len(used))
    for gate in placed.gates:
        for _ in range(cx_in([gate])):
            circuit.cz(*(index[qubit] for qubit in gate.qubits))
    circuit.measure_all()
    search = VF2Layout(target=_weights(device), seed=-1, call_limit=_EMBEDDING_CALLS)
    search(circuit)
    if not (layout := search.property_set["layout"]):
        return None
    qubits = working_chip(device).qubits
    return placed.moved({qubit: qubits[layout[circuit.qubits[index[qubit]]]] for qubit in used})


@cache
def _weights(device: str) -> Any:
    """The working chip as a `Target` of CZ and readouts. A CZ brings an sx on both qubits."""
    from qiskit.circuit import Measure
    from qiskit.circuit.library import CZGate
    from qiskit.transpiler import InstructionProperties, Target

    chip, rates = working_chip(device), error_rates(device)
    index, target = {qubit: at for at, qubit in enumerate(chip.qubits)}, Target()
    couplers = {}
    for a, b in sorted(pair for pair in chip.couplers if pair[0] in index):
        steps = ((chip.entangler, (a, b)), ("sx", (a,)), ("sx", (b,)))
        error = InstructionProperties(error=1 - math.prod(1 - rates[step] for step in steps))
        couplers[index[a], index[b]] = couplers[index[b], index[a]] = error
    target.add_instruction(CZGate(), couplers)
    readouts = {
        (at,): InstructionProperties(error=rates["measure", (q,)]) for q, at in index.items()
    }
    target.add_instruction(Measure(), readouts)
    return target


def _routings(runs: list[list[Gate]], task: Task, work: int) -> Iterator[Embedded]:
    """Sabre's own routing, and the best of many searches that start from its layouts."""
    steps = _steps(runs)
    passes = min(work // len(steps), _MOST_PASSES)
    found: list[tuple[Plan, SwapSearch]] = []
    for seed in range(1 + passes // 6):
        search, order, plan = _sabre(runs, task, seed)
        if not seed:
            plan.swaps[-1] += search.swaps_home(plan.starts, plan.ends)
            yield _follow(plan, order, search, task)
        found.append((search.run(steps, plan.starts, _NARROW_BEAM), search))

    chance = random.Random(0)
    for done in range(passes):
        found.sort(key=lambda each: each[0].cx)
        # Ever fewer of the best layouts are tried further.
        at = chance.randrange(math.ceil(len(found) * (1 - done / passes) ** 2))
        plan, search = found[at]
        if done % 4 == 0:  # As in Sabre, a pass backwards ends where the circuit should begin.
            starts = search.run(steps[::-1], plan.ends, _NARROW_BEAM, returns=False).ends
        else:
            a, b = chance.choice(search.graph.edge_list())
            a = chance.choice([a, *sorted(search.graph.neighbors(a))])
            starts = tuple({a: b, b: a}.get(place, place) for place in plan.starts)
        new = search.run(steps, starts, _NARROW_BEAM)
        found[at] = (new if new.cx <= plan.cx else plan), search
    for plan, search in sorted(found, key=lambda each: each[0].cx)[: 1 + passes // 30]:
        yield _follow(plan, runs, search, task)
        if passes:
            wider = search.run(steps, plan.starts, min(_NARROW_BEAM + passes, _WIDEST_BEAM))
            yield _follow(wider, runs, search, task)


def _search_on(region: list[int], task: Task) -> SwapSearch:
    """A search on some of the device's qubits. The circuit's own are followed by idle ones."""
    index, graph = (
        {qubit: at for at, qubit in enumerate(region)},
        rustworkx.PyGraph(multigraph=False),
    )
    graph.add_nodes_from(region)
    couplers = sorted(working_chip(task.device).couplers)
    graph.add_edges_from_no_data(
        [(index[a], index[b]) for a, b in couplers if {a, b} <= set(index)]
    )
    idle = range(task.width, len(region)) if task.has_idle_zeros else ()
    return SwapSearch(graph, task.zeros.union(idle), task.returning)


def _sabre(
    runs: list[list[Gate]], task: Task, seed: int
) -> tuple[SwapSearch, list[list[Gate]], Plan]:
    """A search on the qubits that Sabre uses, the runs in its order, and its plan."""
    from qiskit import QuantumCircuit
    from qiskit.circuit import Instruction
    from qiskit.transpiler.passes import SabreLayout

    # Every run that measures or has a condition shares one bit, so that those keep their order.
    circuit = QuantumCircuit(task.width, 1)
    for at, run in enumerate(runs):
        bits = [] if is_unitary(run[-1]) else [0]
        circuit.append(Instruction(str(at), len(pair_of(run)), len(bits), []), pair_of(run), bits)
    trials = 2 if seed else 20  # The first has the effort of Qiskit's level 3.
    sabre = SabreLayout(
        _weights(task.device), seed=seed, max_iterations=4, swap_trials=trials, layout_trials=trials
    )
    routed = sabre(circuit)
    starts = routed.layout.initial_index_layout(filter_ancillas=True)
    order = []
    swaps: list[list[Any]] = [[]]
    for step in routed.data:
        if step.name == "swap":
            swaps[-1].append(tuple(routed.find_bit(qubit).index for qubit in step.qubits))
        else:
            order.append(runs[int(step.name)])
            swaps += [[]] if len(step.qubits) == 2 else []
    used = list(dict.fromkeys([*starts, *(at for each in swaps for ends in each for at in ends)]))
    index = {at: i for i, at in enumerate(used)}
    swaps = [[(index[a], index[b]) for a, b in each] for each in swaps]
    holders = list(range(len(used)))
    for a, b in (ends for each in swaps for ends in each):
        holders[a], holders[b] = holders[b], holders[a]
    ends = tuple(map(holders.index, range(len(used))))
    region = [working_chip(task.device).qubits[at] for at in used]
    return _search_on(region, task), order, Plan(0, tuple(range(len(used))), ends, swaps)


def _follow(plan: Plan, runs: list[list[Gate]], search: SwapSearch, task: Task) -> Embedded:
    """The runs with a plan's swaps between them."""
    places, gates, swaps = list(plan.starts), [], iter(plan.swaps)

    def swap(a: int, b: int) -> Gate:
        first, second = places.index(a), places.index(b)
        places[first], places[second] = b, a
        return Gate("swap", (a, b))

    for run in runs:
        gates += [swap(*ends) for ends in next(swaps)] if cx_in(run) else []
        for gate in renumbered(run, places):
            path = search.paths[gate.qubits[0]][gate.qubits[1]] if cx_in([gate]) else []
            if len(path) == 3:
                gates += [gate._replace(qubits=pair) for pair in pairwise(path)] * 2
            else:
                gates.append(gate)
    gates += [swap(*ends) for ends in next(swaps)]
    gates, phase = with_fewer_cx(gates, [plan.starts[qubit] for qubit in search.zeros])
    placed = Embedded(gates, phase, list(plan.starts[: task.width]), places[: task.width])
    return placed.moved(search.graph.nodes())
