"""What the three generators do once their own options are read."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import qaa_cli as qaa
from qaa_cli.commands import output as out
from qaa_cli.commands.options import command_line, keep_inputs, needs
from qaa_cli.errors import no_method

if TYPE_CHECKING:
    from qaa_cli import Block


def generate(
    generator: Callable[..., Block],
    *,
    output: str | None,
    dialect: str,
    measure: bool,
    verify: bool,
    compare: bool,
    form: str | None,
    quiet: bool,
    **arguments: Any,
) -> int:
    needs("--json", "-o", "--compare")
    if verify and compare and not output:
        raise qaa.QaaError("--compare alone writes no circuit to verify; add -o")
    keep_inputs("output")
    if output == "-" and (form or compare):
        raise qaa.QaaError("standard output takes the report here; give -o a file")
    report: out.Report = {}
    if compare:
        with out.working("Building every method"):
            report["methods"] = _comparison(qaa.compare(generator, **arguments))
        if not form:
            _print_comparison(report["methods"])
    status = 0
    if output or not compare:
        with out.working("Building the circuit"):
            block = generator(**arguments)
            text = qaa.to_qasm(block, dialect=dialect, measure=measure, command=command_line())
            if form or not quiet:
                # A flat file shows no Toffolis, so then the block is written once more to count.
                report |= _summary(block, text if dialect == "qasm3" else None)
        status = verify_and_deliver(text, output, verify=verify, quiet=quiet)
        if not (quiet or form or status):
            _print_summary(block, report)
    if form:
        out.print_json(report | ({"passed": not status} if verify else {}))
    return status


def verify_and_deliver(text: str, output: str | None, *, verify: bool, quiet: bool = False) -> int:
    if verify:
        with out.working("Simulating") as progress:
            (verdict,) = qaa.simulate_many([text], progress=progress)
        if isinstance(verdict, qaa.QaaError):
            raise verdict
        figures = f"error {verdict.max_error:.2g}, tolerance {verdict.tolerance:.2g}"
        if not verdict:
            out.remark(f"FAIL {verdict.reason} ({figures}); nothing was written")
            return out.FAILED
        if not quiet:
            out.remark(f"PASS {verdict.coverage} ({verdict.engine}): {figures}")
    out.deliver(text, output)
    return 0


def _summary(block: Block, text: str | None = None) -> out.Report:
    promise = {"scale": block.scale, "epsilon": block.epsilon, "details": list(block.details)}
    return qaa.resources(text or block).to_json() | promise


def _print_summary(block: Block, report: out.Report) -> None:
    out.remark(f"Method {'; '.join([block.method, *block.details])}")
    costs = (
        f"{report['qubits']:,} qubits ({report['extra_qubits']:,} extra), "
        f"{report['toffoli']:,} Toffolis, {report['cx']:,} CX, depth {report['depth']:,}"
    )
    accuracy = f"epsilon {block.epsilon:.3g}" if block.epsilon else "exact"
    bound = "up to " * (block.acts_as == "operator")
    success = out.number(report["success_probability"], 4)
    out.remark(f"{costs}; {accuracy}, scale {block.scale:.6g}, success {bound}{success}")


def _comparison(blocks: dict[str, Block | str]) -> list[out.Report]:
    if all(isinstance(block, str) for block in blocks.values()):
        raise no_method(blocks.items())
    return [
        {"method": name, "reason": block} if isinstance(block, str) else _summary(block)
        for name, block in blocks.items()
    ]


def _print_comparison(methods: list[out.Report]) -> None:
    keys = ("method", "qubits", "toffoli", "cx", "depth", "success_probability")
    rows = [
        [
            *(each[key] for key in keys),
            round(each["cx"] / each["success_probability"] ** 0.5)
            if each["success_probability"]
            else None,
        ]
        for each in methods
        if "reason" not in each
    ]
    out.table(["method", "qubits", "Toffolis", "CX", "depth", "success", "CX/amplitude"], rows)
    for each in methods:
        if "reason" in each:
            out.remark(f"Not {each['method']}: {each['reason']}")
