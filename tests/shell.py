"""Running `qaa` as a user would: in this process for speed, or as the installed script."""

import io
import json
import os
import re
import shlex
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

from qaa_cli.commands import run

ROOT = Path(__file__).parent.parent
BIN = Path(sys.executable).parent


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def _unwrapped(text):
    """Messages on one line each, so that a test can look for a phrase."""
    return re.sub(r"\n( {4}| {10})(?=\S)", " ", text)


def qaa(line, *more, unwrap=True):
    """Run the arguments in `line`, followed by `more` as they are."""
    out, err = io.TextIOWrapper(io.BytesIO(), encoding="utf-8"), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = run([*shlex.split(line), *map(str, more)])
    out.seek(0)
    return Result(status, out.read(), _unwrapped(err.getvalue()) if unwrap else err.getvalue())


def ok(line, *more):
    result = qaa(line, *more)
    assert result.status == 0, result.out + result.err
    return result


def environment():
    return os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}


def bash(script, **options):
    command = ["bash", "-e", "-o", "pipefail", "-c", script]
    done = subprocess.run(
        command, capture_output=True, text=True, env=environment(), timeout=240, **options
    )
    return Result(done.returncode, done.stdout, _unwrapped(done.stderr))
