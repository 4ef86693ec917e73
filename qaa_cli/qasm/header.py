"""The JSON object in a file's `// qaa: ` lines, which says what the circuit claims to do."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from qaa_cli.errors import QaaError, shorten
from qaa_cli.files.text import parse_json
from qaa_cli.problems.base import MAX_EPSILON_SHARE, Problem, to_json
from qaa_cli.problems.decode import from_json
from qaa_cli.problems.fields import Fields
from qaa_cli.qasm.reader.tokens import HEADER_MARK

FORMAT = 1
_LINE = 90
# Qiskit's reader of OpenQASM 2 recurses once for each comment in a row. It crashes at about 21,800
# of them, or at 1,300 on a stack of 512 KB. So a long header gets longer lines, and not more.
_MOST_LINES = 500
_EXACT_SLACK = 1e-9  # an epsilon up to here, in an exact problem's header, is read as 0
_SYNTHESISED = "synthesised"


@dataclass(frozen=True)
class Header:
    problem: Problem
    method: str
    data: tuple[int, ...]  # positions, lowest bit first
    postselect: dict[int, int]  # for every other qubit, the bit that marks success
    scale: float
    epsilon: float
    device: str | None = None  # the device that the qubits are laid out for
    spare_epsilon: float = 0.0  # the part of epsilon that the circuit does not use
    # Synthesis has taken epsilon past what the problem allows. The problem is then written inside
    # one of a further kind, so that a reader that would fail the file refuses it instead.
    synthesised: bool = False
    leak: float | None = None  # the greatest amplitude of failure, if the circuit always succeeds
    padded: bool = False  # the operator also promises 0 on the inputs that are no rows
    off_device: bool = False  # the gates were routed, and have since been taken off the device

    @property
    def success_probability(self) -> float | None:
        """With no noise, and for an operator on its best input. None if the norm is not known."""
        if not self.problem.norm_is_known:
            return None
        return min(self.scale * self.problem.norm, 1.0) ** 2

    @property
    def has_routed_gates(self) -> bool:
        return bool(self.device) or self.off_device

    @property
    def max_epsilon(self) -> float:
        """The largest epsilon that this file may promise."""
        problem = self.problem
        more = MAX_EPSILON_SHARE * problem.peak / problem.unit if self.synthesised else 0.0
        return problem.max_epsilon + more

    @property
    def success(self) -> int:
        """The pattern that marks success, with bit q for qubit q."""
        return sum(bit << qubit for qubit, bit in self.postselect.items())

    @property
    def epsilon_objection(self) -> str:
        """Why the promised epsilon is too loose to mean anything; empty if it is not."""
        max_epsilon = self.max_epsilon
        if self.epsilon <= (max_epsilon * (1 + 1e-9) or _EXACT_SLACK):
            return ""
        return (
            f"an epsilon of {self.epsilon:.3g} is looser than the {max_epsilon:.3g} that a target "
            f"of size {self.problem.peak / self.problem.unit:.3g} allows, so a pass would mean "
            "nothing"
        )

    def moved(self, place: Mapping[int, int], width: int, device: str | None = None) -> Header:
        """The header once each qubit has gone to its `place`. New qubits succeed on 0."""
        data = tuple(place[qubit] for qubit in self.data)
        marks = {place[qubit]: bit for qubit, bit in self.postselect.items() if qubit in place}
        postselect = {qubit: marks.get(qubit, 0) for qubit in sorted({*range(width)} - {*data})}
        off_device = self.has_routed_gates and not device
        return replace(self, data=data, postselect=postselect, device=device, off_device=off_device)

    def lines(self) -> Iterator[str]:
        """The comment lines. They break only between tokens, and hold only printable ASCII."""
        problem = to_json(self.problem)
        content = {
            "format": FORMAT,
            "problem": {"kind": _SYNTHESISED, "of": problem} if self.synthesised else problem,
            "method": self.method,
            "acts_as": self.problem.acts_as,
            "data": self.data,
            "postselect": {str(qubit): bit for qubit, bit in sorted(self.postselect.items())},
            "scale": self.scale,
            "epsilon": self.epsilon,
        }
        if self.spare_epsilon:
            content["spare_epsilon"] = self.spare_epsilon
        if self.leak is not None:
            content["leak"] = self.leak
        if self.padded:
            content["padded"] = True
        if self.device:
            content["device"] = self.device
        if self.off_device:
            content["off_device"] = True
        line, width = "", max(_LINE, len(json.dumps(content)) // _MOST_LINES)
        for token in json.JSONEncoder(allow_nan=False).iterencode(content):
            if len(line) + len(token) > width and token.startswith(", "):
                yield f"{HEADER_MARK}{line},"
                line, token = "", token[2:]
            line += token
        yield HEADER_MARK + line


def read_header(text: str, width: int) -> Header:
    """Parse a header, and check it against a circuit of `width` qubits."""
    fields = Fields(parse_json(text, "the qaa header"), "the qaa header")
    version = fields.get("format", int)
    if version > FORMAT:
        raise QaaError(
            f"the file has format {shorten(version)[1:-1]}, and this qaa reads up to format "
            f"{FORMAT}; upgrade qaa"
        )
    if version < 1:
        fields.fail("format", "at least 1")
    raw = fields.raw.get("problem")
    synthesised = isinstance(raw, dict) and raw.get("kind") == _SYNTHESISED
    problem = from_json(fields.raw["problem"].get("of") if synthesised else raw)
    if fields.get("acts_as", str) != problem.acts_as:
        fields.fail("acts_as", f'"{problem.acts_as}" for this problem')
    data = fields.integers("data")
    if len(data) != problem.bits or len(set(data) & set(range(width))) != len(data):
        fields.fail("data", f"{problem.bits} different qubits among the file's {width}")
    pattern = fields.get("postselect", dict)
    others = {str(qubit) for qubit in set(range(width)) - set(data)}
    are_bits = all(type(bit) is int and bit in (0, 1) for bit in pattern.values())
    if set(pattern) != others or not are_bits:
        fields.fail("postselect", "a 0 or a 1 for every qubit that is not data")
    scale, epsilon = fields.real("scale"), fields.real("epsilon")
    if not 1e-300 <= scale <= 1e300:
        fields.fail("scale", "positive, and from 1e-300 to 1e300")
    if epsilon < 0:
        fields.fail("epsilon", "0 or more")
    spare = fields.real("spare_epsilon") if "spare_epsilon" in fields.raw else 0.0
    if spare < 0:
        fields.fail("spare_epsilon", "0 or more")
    leak = fields.real("leak") if "leak" in fields else None
    if leak is not None and leak < 0:
        fields.fail("leak", "0 or more")
    return Header(
        problem,
        fields.get("method", str),
        data,
        {int(qubit): bit for qubit, bit in pattern.items()},
        scale,
        epsilon,
        fields.get("device", str, "") or None,
        min(spare, epsilon),
        synthesised,
        leak,
        fields.get("padded", bool, False),
        fields.get("off_device", bool, False),
    )
