"""Running the code blocks of a manual page, in order, in the current folder.

`python` blocks share one namespace. `sh` blocks hold commands that must succeed. In a `console`
block each `$` command must print the lines under it, where `...` stands for any lines and numbers
need agree only roughly.
"""

import math
import re
import shutil
from pathlib import Path

from shell import ROOT, bash, qaa

_NUMBER = re.compile(r"-?\d[\d,]*\.?\d*(?:e[-+]?\d+)?")


def run_page(page):
    """Run every block, and return how many there were."""
    shutil.copytree(ROOT / "circuits", Path("circuits"), dirs_exist_ok=True)
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)
    namespace = {}
    for language, code in blocks:
        if language == "python":
            exec(compile(code, str(page), "exec"), namespace)  # noqa: S102 (our own manual)
        elif language == "sh":
            for command in filter(None, code.replace("\\\n", " ").splitlines()):
                run_command(command)
        elif language == "console":
            for step in re.split(r"^\$ ", code, flags=re.MULTILINE)[1:]:
                command, *expected = step.replace("\\\n", " ").splitlines()
                _assert_prints(run_command(command), expected)
        else:
            assert language in ("text", "json", "qasm", "yaml"), f"unknown block {language!r}"
    return len(blocks)


def run_command(command):
    command = re.sub(r"(^|\s+)# .*", "", command)
    if target := re.fullmatch(r"make ([\w-]+)", command):
        assert f"\n{target[1]}:" in (ROOT / "Makefile").read_text()
        return ""
    if extras := re.fullmatch(r'pip install "?\.(?:\[(.*)\])?"?', command):
        # `make test-install` does the installing.
        for extra in (extras[1] or "").split(","):
            assert not extra or f"\n{extra} = [" in (ROOT / "pyproject.toml").read_text()
        return ""
    is_plain = command.startswith("qaa ") and not re.search(
        r"[|<>$]", re.sub(r'".*?"', "", command)
    )
    result = qaa(command[4:], unwrap=False) if is_plain else bash(command)
    assert result.status == 0, f"{command}\n{result.out}{result.err}"
    return result.err + result.out


def _assert_prints(printed, expected):
    lines = iter(printed.splitlines())
    for line in expected:
        if line.strip() not in ("", "..."):
            assert any(_alike(line, real) for real in lines), f"{line!r} is not in:\n{printed}"


def _alike(shown, real):
    if _NUMBER.sub("#", shown).split() != _NUMBER.sub("#", real).split():
        return False
    numbers = ([float(n.replace(",", "")) for n in _NUMBER.findall(s)] for s in (shown, real))
    # Rounding noise differs from one processor to the next.
    return all(
        math.isclose(a, b, rel_tol=0.02, abs_tol=1e-7) for a, b in zip(*numbers, strict=True)
    )
