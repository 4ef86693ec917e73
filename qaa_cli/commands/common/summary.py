"""What a generator says of the circuit that it wrote, and of the methods that it compared."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import qaa_cli as qaa
from qaa_cli.commands.common import output as out
from qaa_cli.errors import no_method

_RARE_SUCCESS = 1e-3
_WORTHWHILE = 0.03  # a smaller gain in fidelity is within what the estimate leaves out
_LOSS_TO_ERROR = 0.05  # a looser epsilon may cost this share of the fidelity that noise costs now
# The head of each key's column in a table of costs, in the order of a sweep's.
HEADS = {
    "n": "n",
    "epsilon": "epsilon",
    "method": "method",
    "qubits": "qubits",
    "cx": "CX",
    "toffoli": "Toffolis",
    "t_estimate": "~T",
    "t_count": "T",
    "routed_two_qubit_gates": "routed",
    "depth": "depth",
    "success_probability": "success",
}
# For each objective, the key of the cost that it divides by the amplitude, and that column's head.
_PRICES = {"t": ("t_estimate", "T/amp"), "depth": ("depth", "depth/amp")}


def summarise(block: qaa.Block, text: str | None = None) -> out.Report:
    """The costs and the promise. `text` is the block's OpenQASM, if that is already written."""
    report = qaa.resources(text or block).to_json()
    promise = {"scale": block.scale, "epsilon": block.epsilon, "details": list(block.details)}
    target = {"target": block.problem.describe(), "acts_as": block.acts_as}
    return report | promise | target


def looser_epsilon(
    block: qaa.Block, fidelity: float, build: Callable[..., qaa.Block]
) -> out.Report | None:
    """A looser epsilon whose circuit does better on the device. One such circuit is built.

    An error that is a share δ of the target's norm leaves a fidelity of at least 1 - δ². That is
    counted against the looser circuit, and this block's own error is not.
    """
    problem = block.problem
    if fidelity > 1 - _WORTHWHILE or not (problem.norm_is_known and problem.norm):
        return None
    share_per_epsilon = replace(block, epsilon=1.0).error / problem.norm
    most = min(math.sqrt(_LOSS_TO_ERROR * (1 - fidelity)) / share_per_epsilon, problem.max_epsilon)
    epsilon = float(f"1e{math.floor(math.log10(most))}") if most else 0.0
    if epsilon <= block.epsilon:
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            looser = build(epsilon=epsilon)
            counted = qaa.resources(looser).to_json()
    except qaa.QaaError:
        return None
    found = counted["expected_fidelity"] * (1 - (looser.error / problem.norm) ** 2)
    # Where fewer runs succeed, more of those that seem to are noise.
    succeeds_as_often = looser.scale >= 0.95 * block.scale
    if found < fidelity + _WORTHWHILE or not succeeds_as_often:
        return None
    gates = counted["routed_two_qubit_gates"]
    return {"epsilon": epsilon, "routed_two_qubit_gates": gates, "expected_fidelity": found}


def after_synthesis(text: str) -> out.Report:
    """What changes in the summary when the block is written as this text in Clifford+T."""
    report = qaa.resources(text).to_json()
    changed = ("cx", "rotations", "gates", "depth", "t_estimate", "t_estimate_epsilon")
    # No rotation is left, so the estimate is the count, at the file's own epsilon.
    exact = {"t_count": report["t_estimate"], "epsilon": report["t_estimate_epsilon"]}
    return {key: report[key] for key in changed} | exact


def other_epsilon(report: out.Report) -> str:
    """Words for the epsilon at which the T gates are given, if that is not the circuit's own."""
    at = report["t_estimate_epsilon"]
    return f" at epsilon {at:.3g}" if at > report["epsilon"] else ""


def print_summary(report: out.Report, notes: Sequence[str] = ()) -> None:
    """`notes` say what was taken from the user's files."""
    is_operator = report["acts_as"] == "operator"
    about = "about " if report["rotations"] else ""
    costs = (
        f"{report['qubits']:,} qubits ({report['extra_qubits']:,} extra), {report['cx']:,} CX, "
        f"{report['toffoli']:,} Toffolis, {about}{report['t_estimate']:,} T"
        f"{other_epsilon(report)}, depth {report['depth']:,}"
    )
    if report["measurements"]:
        costs += f", {report['measurements']:,} measurements midway"
    kind = "Operator" if is_operator else "State"
    facts = [(kind, report["target"].removeprefix("a state of "))]
    facts += [*(("Read", note) for note in notes), ("Cost", costs)]
    if device := report.get("device"):
        gates = f"{report['routed_two_qubit_gates']:,} two-qubit gates"
        qubits = f"{report['routed_qubits']:,} qubits of {device}"
        facts.append(("Routed", f"{gates} on {qubits}, depth {report['routed_depth']:,}"))
        fidelity = report["expected_fidelity"]
        facts.append(("Fidelity", f"about {fidelity:.2g}, the chance that no gate or readout errs"))
    chance, bound = report["success_probability"], "up to " if is_operator else ""
    success = "unknown" if chance is None else f"{bound}{chance:.4g}"
    facts += [
        ("Error", f"at most {report['epsilon']:.3g}" if report["epsilon"] else "none"),
        ("Success", f"{success}, with scale {report['scale']:.6g}"),
        ("Method", "; ".join([report["method"], *report["details"]])),
    ]
    for label, text in facts:
        out.remark(f"{label:<10}{out.plain(text)}", indent=10)
    if chance is not None and chance < _RARE_SUCCESS:
        out.remark(f"Warning: {_rare_success(chance, report)}")
    if looser := report.get("looser_epsilon"):
        out.remark(
            f"Hint: --epsilon {looser['epsilon']:.3g} would do better on {device}. It takes "
            f"{looser['routed_two_qubit_gates']:,} two-qubit gates, and the fidelity is about "
            f"{looser['expected_fidelity']:.2g} with its larger error counted in, against "
            f"{report['expected_fidelity']:.2g} now."
        )


def _rare_success(chance: float, report: out.Report) -> str:
    if not chance:
        return "no run succeeds, since the target is 0 here; choose another --input"
    how_rare = f"only 1 run in {1 / chance:,.0f}" if chance > 1e-12 else "almost no run"
    other = "--compare shows each method's success"
    if report["acts_as"] == "operator":
        return f"{how_rare} succeeds, even on the best input; {other}"
    rounds = report["amplification_rounds"]
    return f"{how_rare} succeeds; --amplify mends that in {rounds:,} rounds, and {other}"


def comparison(blocks: Mapping[str, qaa.Block | str]) -> list[out.Report]:
    if all(isinstance(block, str) for block in blocks.values()):
        raise no_method(blocks.items())
    return [
        {"method": name, "reason": block} if isinstance(block, str) else summarise(block)
        for name, block in blocks.items()
    ]


def print_comparison(methods: Sequence[out.Report], minimize: str | None) -> None:
    built = [each for each in methods if "reason" not in each]
    keys = ["method", "qubits", "cx", "toffoli", "t_estimate", "depth"]
    if any("device" in each for each in built):  # With epsilon, this would not fit 80 columns.
        keys += ["success_probability", "routed_two_qubit_gates"]
        usual = "routed_two_qubit_gates"
    else:
        keys += ["epsilon", "success_probability"]
        usual = "cx"
    priced, head = _PRICES.get(minimize or "", (usual, f"{HEADS[usual]}/amp"))
    rows = []
    for each in built:
        chance = each["success_probability"]
        price = round(each[priced] / chance**0.5) if chance else None
        rows.append([*(each[key] for key in keys), price])
    out.table([*(HEADS[key] for key in keys), head], rows, digits=3)
    out.remark("~T estimates the T gates, rotations included; amp is the square root of success.")
    print_other_epsilons(built)
    for each in methods:
        if "reason" in each:
            out.remark(f"Not {each['method']}: {each['reason']}")


def print_other_epsilons(rows: Sequence[out.Report]) -> None:
    """Under a table, name the methods whose T gates are not at the epsilon of their row."""
    for words in dict.fromkeys(filter(None, map(other_epsilon, rows))):
        methods = dict.fromkeys(row["method"] for row in rows if other_epsilon(row) == words)
        out.remark(f"The T gates are{words} for {', '.join(methods)}.")
