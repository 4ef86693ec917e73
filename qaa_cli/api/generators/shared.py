"""What the generators share: their options, and building their job."""

from __future__ import annotations

import functools
import inspect
import math
import re
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, ParamSpec, cast, get_args

from qaa_cli.api import arguments
from qaa_cli.api.costs import routed_counts
from qaa_cli.block import Block
from qaa_cli.block.documents import as_written
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError, QaaError, flag_of, respell
from qaa_cli.methods import METHODS
from qaa_cli.methods.choice.job import Job
from qaa_cli.methods.choice.objectives import objective_named
from qaa_cli.methods.choice.options import DECLARED, Options
from qaa_cli.qasm.portable import flatten
from qaa_cli.qasm.t_gates import t_estimate

P = ParamSpec("P")

_ARGUMENT = textwrap.TextWrapper(96, " " * 4, " " * 8, break_on_hyphens=False)
_OPTIONS_LINE = "**options: The options of all generators."


def generator(describe: Callable[P, Job]) -> Callable[P, Block]:
    """Turn a function that describes a job into one that builds it. `compare` unwraps it.

    The shared options take the place of `**options` in the signature and in the docstring.
    """

    @functools.wraps(describe)
    def generate(*args: P.args, **kwargs: P.kwargs) -> Block:
        with _within_device(describe(*args, **kwargs)) as job:
            try:
                return job.build(functools.partial(_count_as_written, job.options))
            except NotApplicableError as refusal:
                if not job.problem.way_out or "max_qubits" in job.options:
                    raise
                raise NotApplicableError(f"{refusal}\n  {job.problem.way_out}") from refusal

    *own, _ = inspect.signature(describe).parameters.values()
    shared = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=option.default,
            annotation=get_args(Options.__annotations__[name])[0],
        )
        for name, option in DECLARED.items()
    ]
    signature = inspect.Signature([*own, *shared], return_annotation="Block")
    generate.__dict__["__signature__"] = signature
    generate.__annotations__ = describe.__annotations__ | {"return": "Block"}
    generate.__doc__ = (inspect.getdoc(describe) or "").replace(_OPTIONS_LINE, _options_text())
    return generate


def _options_text() -> str:
    entries = []
    for name, option in DECLARED.items():
        choices = f" One of {', '.join(map(repr, option.choices))}." if option.choices else ""
        entry = f"{name}: {respell(option.help)}{choices}"
        entries.append(_ARGUMENT.fill(entry))
    return "\n".join(entries).lstrip()


def compare(
    generator: Callable[P, Block], *args: P.args, **kwargs: P.kwargs
) -> dict[str, Block | str]:
    """Build a job by every method, all at the same epsilon.

    Args:
        generator: `stateprep`, `toeplitz`, `matrix` or `polyeval`.
        *args: The generator's arguments.
        **kwargs: The generator's keywords.

    Returns:
        For each method its block, or the reason why it has none.

    Example:
        >>> import qaa_cli as qaa
        >>> blocks = qaa.compare(qaa.stateprep, 8)
        >>> blocks["gradient"].cost.cx, blocks["paper"].cost.cx
        (47, 300)
    """
    with _within_device(inspect.unwrap(generator)(*args, **kwargs)) as job:
        outcomes = job.compare(functools.partial(_count_as_written, job.options))
    return {
        method: _naming_device(outcome, job) if isinstance(outcome, str) else outcome
        for method, outcome in outcomes.items()
    }


def checked_options(job: str, options: Options) -> Options:
    """The shared options, each of its declared type. Those that are None are left out."""
    checked: dict[str, Any] = {}
    for name, value in options.items():
        if name not in DECLARED:
            raise TypeError(f"unexpected keyword argument {name!r}")
        option, flag = DECLARED[name], flag_of(name)
        if value is None:
            continue
        if name == "method":
            checked[name] = arguments.choice(value, ("auto", *METHODS[job]), "method")
        elif option.choices:
            checked[name] = arguments.choice(value, option.choices, f"{flag} choice")
        elif option.kind is int:
            checked[name] = arguments.count(value, flag, least=0 if name == "input" else 1)
        elif option.kind is bool:
            checked[name] = arguments.switch(value, flag)
        else:
            checked[name] = arguments.real(value, flag) if option.kind is float else str(value)
    return cast(Options, checked)


@contextmanager
def _within_device(job: Job) -> Iterator[Job]:
    """The job, fitted to its device, and limited to the number of working qubits there."""
    device = job.options.get("device")
    working = None if device is None else _working_qubits(device)
    if device is not None:
        quick_count = functools.partial(_count_as_written, job.options, is_quick=True)
        job = replace(job, settings={**job.settings, "on_device": True}, quick_count=quick_count)
    if working is None or (job.options.get("max_qubits") or math.inf) <= working:
        yield job
        return
    try:
        yield replace(job, options={**job.options, "max_qubits": working})
    except QaaError as error:
        raise type(error)(_naming_device(str(error), job)) from error


def _working_qubits(device: str) -> int:
    from qaa_cli.devices.models import working_chip

    return len(working_chip(device).qubits)


def _naming_device(refusal: str, job: Job) -> str:
    """A refusal must not blame --max-qubits for a limit that the device set."""
    device = job.options.get("device")
    if device is None:
        return refusal
    working = _working_qubits(device)
    limit = re.escape(respell(f"--max-qubits is {working}"))
    return re.sub(rf"{limit}\b", lambda _: f"{device} has {working}", refusal)


def _count_as_written(options: Options, block: Block, *, is_quick: bool = False) -> Cost:
    """On a device, `cx` and `depth` are those after routing."""
    document = as_written(block, options.get("uncompute") or "unitary")
    flat = flatten(document)
    cost = Cost.of(flat.circuit.gates)
    if objective_named(options.get("minimize")).counts_synthesis:
        cost = replace(cost, t=t_estimate(flat).t, rotations=0)  # The estimate includes them.
    if device := options.get("device"):
        try:
            routed, _ = routed_counts(document, device, is_quick=is_quick)
        except NotApplicableError:  # It is too long to route, and so loses to any that is not.
            return replace(cost, cx=math.inf, depth=math.inf)
        return replace(cost, cx=routed.routed_two_qubit_gates, depth=routed.routed_depth)
    return cost
