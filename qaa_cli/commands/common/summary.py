"""What a generator says of the circuit that it wrote, and of the methods that it compared."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import qaa_cli as qaa
from qaa_cli.commands.common import output as out
from qaa_cli.errors import no_method

if TYPE_CHECKING:
    from qaa_cli import Block

_RARE_SUCCESS = 1e-3
# For each objective, the key of the cost that it divides by the amplitude, and that column's head.
_PRICES = {"t": ("t_estimate", "T/amp"), "depth": ("depth", "depth/amp")}


def summarise(block: Block, text: str | None = None) -> out.Report:
    """The costs and the promise. `text` is the block's OpenQASM, if that is already written."""
    report = qaa.resources(text or block).to_json()
    promise = {"scale": block.scale, "epsilon": block.epsilon, "details": list(block.details)}
    target = {"target": block.problem.describe(), "acts_as": block.acts_as}
    return report | promise | target


def after_synthesis(text: str) -> out.Report:
    """What changes in the summary when the block is written as this text in Clifford+T."""
    report = qaa.resources(text, clifford_t=True).to_json()
    counts = {key: report[key] for key in ("cx", "rotations", "gates", "depth", "t_count")}
    estimate = {key: report[key] for key in ("t_estimate", "t_estimate_epsilon")}
    return counts | estimate | {"epsilon": report["total_epsilon"]}


def other_epsilon(report: out.Report) -> str:
    """Words for the epsilon at which the T gates are given, if that is not the circuit's own."""
    at = report["t_estimate_epsilon"]
    return f" at epsilon {at:.3g}" if at > report["epsilon"] else ""


def print_summary(report: out.Report, notes: Sequence[str] = ()) -> None:
    """`notes` say what was taken from the user's files."""
    is_operator = report["acts_as"] == "operator"
    about = "about " * bool(report["rotations"])
    costs = (
        f"{report['qubits']:,} qubits ({report['extra_qubits']:,} extra), {report['cx']:,} CX, "
        f"{report['toffoli']:,} Toffolis, {about}{report['t_estimate']:,} T"
        f"{other_epsilon(report)}, depth {report['depth']:,}"
    )
    if report["measurements"]:
        costs += f", {report['measurements']:,} measurements midway"
    routed = [
        f"{report['routed_two_qubit_gates']:,} two-qubit gates on {report['routed_qubits']:,} "
        f"qubits of {device}, depth {report['routed_depth']:,}"
        for device in filter(None, [report.get("device")])
    ]
    chance = report["success_probability"]
    success = "unknown" if chance is None else f"{'up to ' * is_operator}{chance:.4g}"
    facts = [
        ("Operator" if is_operator else "State", report["target"].removeprefix("a state of ")),
        *(("Read", note) for note in notes),
        ("Cost", costs),
        *(("Routed", line) for line in routed),
        ("Error", f"at most {report['epsilon']:.3g}" if report["epsilon"] else "none"),
        ("Success", f"{success}, with scale {report['scale']:.6g}"),
        ("Method", "; ".join([report["method"], *report["details"]])),
    ]
    for label, text in facts:
        out.remark(f"{label:<10}{out.plain(text)}", indent=10)
    if chance is not None and chance < _RARE_SUCCESS:
        out.remark(f"Warning: {_rare_success(chance, report)}")


def _rare_success(chance: float, report: out.Report) -> str:
    if not chance:
        return "no run succeeds, since the target is 0 here; choose another --input"
    how_rare = f"only 1 run in {1 / chance:,.0f}" if chance > 1e-12 else "almost no run"
    other = "--compare shows each method's success"
    if report["acts_as"] == "operator":
        return f"{how_rare} succeeds, even on the best input; {other}"
    rounds = report["amplification_rounds"]
    return f"{how_rare} succeeds; --amplify mends that in {rounds:,} rounds, and {other}"


def comparison(blocks: Mapping[str, Block | str]) -> list[out.Report]:
    if all(isinstance(block, str) for block in blocks.values()):
        raise no_method(blocks.items())
    return [
        {"method": name, "reason": block} if isinstance(block, str) else summarise(block)
        for name, block in blocks.items()
    ]


def print_comparison(methods: Sequence[out.Report], minimize: str | None) -> None:
    columns = {
        "method": "method",
        "qubits": "qubits",
        "cx": "CX",
        "toffoli": "Toffolis",
        "t_estimate": "~T",
        "depth": "depth",
        "epsilon": "epsilon",
        "success_probability": "success",
    }
    usual = ("cx", "CX/amp")
    if any("device" in each for each in methods):
        columns["routed_two_qubit_gates"] = "routed"
        usual = ("routed_two_qubit_gates", "routed/amp")
        del columns["epsilon"]  # With it the table would not fit 80 columns.
    priced, head = _PRICES.get(minimize or "", usual)
    rows = []
    for each in methods:
        if "reason" not in each:
            chance = each["success_probability"]
            price = round(each[priced] / chance**0.5) if chance else None
            rows.append([*(each[key] for key in columns), price])
    out.table([*columns.values(), head], rows, digits=3)
    out.remark("~T estimates the T gates, rotations included; amp is the square root of success.")
    print_other_epsilons([each for each in methods if "reason" not in each])
    for each in methods:
        if "reason" in each:
            out.remark(f"Not {each['method']}: {each['reason']}")


def print_other_epsilons(rows: Sequence[out.Report]) -> None:
    """Under a table, name the methods whose T gates are not at the epsilon of their row."""
    for words in dict.fromkeys(filter(None, map(other_epsilon, rows))):
        methods = dict.fromkeys(row["method"] for row in rows if other_epsilon(row) == words)
        out.remark(f"The T gates are{words} for {', '.join(methods)}.")
