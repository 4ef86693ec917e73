"""Bad input, limits, and a machine that misbehaves."""

import errno
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest
from shell import BIN, bash, ok, qaa

OPENING = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
CAP = "ulimit -v 2500000; "  # kilobytes


def chain(depth, calls):
    body = "".join(f"gate g{i + 1} a {{ {f'g{i} a; ' * calls}}}\n" for i in range(depth))
    return f"{OPENING}gate g0 a {{ t a; }}\n{body}qubit q;\ng{depth} q;\n"


@pytest.mark.parametrize(
    "command, message",
    [
        ("stateprep -n 0", "at least 1"),
        ("stateprep", "give the number of bits"),
        ("stateprep -n 1000000000", "the limit is 2,048"),
        ("stateprep -n 40 --method table", "use --method gradient"),
        ("stateprep -n 2000 --method paper-unary", "number of gates"),
        ("stateprep -n 3 --amplify", "needs a state"),
        ("stateprep -n 3 --input 8", "from 0 to 7"),
        ("stateprep -n 3 --input 0 --amplify", "never succeeds"),
        ("stateprep -n 3 --column 2", "--column goes with --values"),
        ("stateprep --values missing.csv", "missing.csv"),
        ("stateprep --values gap.csv", "--column"),
        ("stateprep -n 60 --values one.txt", "out of reach"),
        ("toeplitz -n 3 -y nan", "finite"),
        ("toeplitz -n 3 -y inf", "finite"),
        ("toeplitz -n 3 -y two", "not a number"),
        ("toeplitz -n 3", "either by -y"),
        ("toeplitz -y 2", "give the size"),
        ("toeplitz -n 3 --size 7 -y 2", "only one"),
        ("toeplitz -n 3 -y 1.5 --method paper", "y ≥ 2"),
        ("toeplitz -n 3 -y 2 --epsilon 0", "positive"),
        ("toeplitz -n 3 -y 2 --epsilon nan", "positive"),
        ("toeplitz -n 3 -y 2 --epsilon 1e-30", "out of reach"),
        ("toeplitz -n 3 -y 2 --rhs one.txt", "1 numbers and the matrix 7 rows"),
        ("toeplitz -n 3 -y 2 --input 0", "from 1 to 7"),
        ("toeplitz -n 1000 -y 2 --method paper", "number of gates"),
        ("toeplitz -n 30 -y 0.3 --method table", "262,144 rows"),
        ("toeplitz -n 40 -y 2 --rhs-function x", "the limit is 33,554,432"),
        ("polyeval -n 4", "give f by"),
        ("polyeval -n 4 --function x --coeffs 1", "only one"),
        ("polyeval -n 4 --function 9^9^9^9", "overflows"),
        ("polyeval -n 4 --function 1/x --domain -1 1", "pole"),
        ("polyeval -n 4 --function x --epsilon 1e-20", "out of reach"),
        ("polyeval -n 4 --function x --degree 1000", "the limit is 32"),
        ("polyeval -n 4 --function x --degree 2 --method fourier", "belong to --method paper"),
        ("polyeval -n 4 --coeffs 1,nan", "nan"),
        ("polyeval -n 4 --pieces gap.csv", "a gap: piece 1 ends at 0.4 and piece 2 starts at 0.5"),
        ("polyeval -n 30 --function sqrt(x) --method table", "raise --epsilon or lower n"),
        ("export gap.csv", "gap.csv"),
    ],
)
def test_bad_input_gets_a_short_error_and_loses_nothing(command, message):
    Path("gap.csv").write_text("0,0.4,1\n0.5,1,2\n")
    Path("one.txt").write_text("1.5\n")
    Path("out.qasm").write_text("precious")
    result = qaa(command, "-o", "out.qasm")
    assert (result.status, result.out) == (2, "")
    assert message in result.err
    assert len(result.err) < 700
    assert Path("out.qasm").read_text() == "precious"
    assert len(list(Path().iterdir())) == 3


@pytest.mark.parametrize(
    "text",
    [
        chain(60, 2),
        chain(1000, 1),
        OPENING + "qubit[1000000000] q;\n",
        OPENING + f"qubit q;\nrz({'(' * 20_000}1.0{')' * 20_000}) q;\n",
        OPENING + "// qaa: " + "[" * 50_000 + "\nqubit q;\n",
    ],
    ids=["doubling", "nested gates", "qubits", "parentheses", "nested header"],
)
def test_small_files_that_would_exhaust_a_reader_are_refused_under_a_memory_cap(text):
    Path("c.qasm").write_text(text)
    result = bash(CAP + "qaa resources c.qasm")
    assert result.status == 2
    assert result.err.startswith("Error: c.qasm") and "limit" in result.err


@pytest.mark.slow
def test_a_wide_entangled_file_is_refused_under_a_memory_cap():
    layer = "".join(
        f"ry({i % 3 + 0.9}) q[{i}]; t q[{i + 1}]; cx q[{i}], q[{i + 1}];\n"
        for i in [*range(0, 59, 2), *range(1, 59, 2)]
    )
    Path("c.qasm").write_text(f"{OPENING}qubit[60] q;\nh q;\nt q;\n{layer * 20}")
    result = bash(CAP + "qaa simulate c.qasm --shots 10")
    assert result.status == 2
    assert "too entangled" in result.err


@pytest.mark.parametrize(
    "command",
    [
        "toeplitz -y 2 --rhs b.txt -o ./b.txt",
        "simulate c.qasm --expected c.qasm",
        "simulate c.qasm --counts b.txt --bit-order big --expected b.txt",
    ],
)
def test_an_output_never_replaces_an_input(command):
    Path("b.txt").write_text("1.5\n")
    ok("stateprep --values b.txt -o c.qasm")
    before = {path: path.read_text() for path in Path().iterdir()}
    assert "is read by this command" in qaa(command).err
    assert {path: path.read_text() for path in Path().iterdir()} == before


def test_a_full_disk_leaves_the_old_file(monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    Path("out.qasm").write_text("precious")
    monkeypatch.setattr(os, "fsync", full)
    result = qaa("stateprep -n 3 -o out.qasm")
    assert result.status == 2
    assert "No space left" in result.err
    assert [path.read_text() for path in Path().iterdir()] == ["precious"]


@pytest.mark.parametrize(
    "script",
    [
        "qaa stateprep -n 3 -o /dev/full",
        "qaa stateprep -n 3 > /dev/full",
        "qaa stateprep -n 3 -o no/such/folder.qasm",
        "qaa stateprep -n 3 -o .",
        "ulimit -f 1; qaa stateprep -n 64 -o big.qasm",
    ],
)
def test_an_output_that_cannot_be_written(script):
    result = bash(script)
    assert (result.status, list(Path().iterdir())) == (2, [])
    assert result.err.startswith("Error: cannot write")


def test_writing_keeps_links_and_permissions():
    Path("real.qasm").touch(0o640)
    Path("link.qasm").symlink_to("real.qasm")
    ok("stateprep -n 2 -o link.qasm")
    assert Path("link.qasm").is_symlink()
    assert Path("real.qasm").read_text().startswith("OPENQASM")
    assert Path("real.qasm").stat().st_mode & 0o777 == 0o640


def test_dev_stdout_pipes_and_standard_input():
    result = bash(
        "echo before > log; qaa stateprep -n 3 -q -o /dev/stdout >> log; "
        "tail -n +2 log | qaa export - --dialect braket | python -m qaa_cli resources - --csv"
    )
    assert Path("log").read_text().startswith("before\nOPENQASM")
    assert (result.status, result.err) == (0, "")
    assert result.out.splitlines()[1].startswith("-,4,1,0,7,")


def test_a_closed_pipe_is_quiet():
    assert bash("qaa stateprep -n 1024 -q | head -n 1") == (0, "OPENQASM 3.0;\n", "")


def open_once_read(pipe):
    """A plain `open` would wait for ever if the reader never came."""
    for _ in range(1200):
        with suppress(OSError):
            return os.open(pipe, os.O_WRONLY | os.O_NONBLOCK)
        time.sleep(0.05)
    raise TimeoutError(f"nothing opened {pipe}")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_leaves_no_file_and_no_traceback(stop):
    os.mkfifo("values.txt")
    command = [BIN / "qaa", "stateprep", "--values", "values.txt", "-o", "out.qasm"]
    # A shell starts its background jobs with SIGINT ignored, and the child would inherit that.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    with ExitStack() as cleanup:
        cleanup.callback(signal.signal, signal.SIGINT, inherited)
        child = cleanup.enter_context(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        cleanup.callback(child.kill)
        cleanup.callback(os.close, open_once_read("values.txt"))
        # Python handles a signal that comes just before a read only once that read returns.
        time.sleep(0.3)
        child.send_signal(stop)
        errors = child.communicate(timeout=60)[1]
    assert (child.returncode, errors.strip()) == (130, "Error: interrupted")
    assert [path.name for path in Path().iterdir()] == ["values.txt"]


def test_users_text_stays_text():
    name = "[bold red]a[_]\n\x1b[2J:smile:.qasm"
    text = ok("polyeval -n 2 --function", "x\n+ 1\r\n").out
    assert "--function 'x + 1 '" in text
    Path(name).write_text(text)
    for command in ("simulate", "resources"):
        assert r"[bold red]a[_]\n\x1b[2J:smile:.qasm" in ok(command, name).out
    refused = qaa("polyeval -n 2 --function", "x */ [/red]\nh q;").err
    assert "'x */ [/red] h q;'" in refused


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from qaa_cli.commands import run; run(['toeplitz', '--help']);"
        "assert not {'numpy', 'scipy', 'qiskit', 'rich'} & set(sys.modules);"
        "run('toeplitz -n 8 -y 2'.split()); assert 'qiskit' not in sys.modules"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert done.returncode == 0


def test_the_same_arguments_give_the_same_bytes():
    command = "qaa polyeval -n 12 --function 'abs(x - 0.3)' --epsilon 1e-4 -q"
    assert bash(f"PYTHONHASHSEED=1 {command}") == bash(f"PYTHONHASHSEED=2 {command}")
