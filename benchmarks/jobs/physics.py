"""Differential equations, each read out as one number."""

import numpy as np
from scipy.sparse import diags_array, kronsum
from scipy.sparse.linalg import spsolve

import qaa_cli as qaa
from benchmarks.jobs.runner import Job, Run
from benchmarks.peers import physics as peer
from benchmarks.peers.encoding import Amplitudes, Reals
from benchmarks.peers.matrices import qiskit_svd

SIDE, POINT, PLATE_EPSILON = 31, (10, 22), 5e-5
ROWS = 256
SPACING = 1 / (ROWS + 1)
JOINT = ROWS // 2 - 1  # the last row of the rod's first material
PLACES, STEPS, STEP_EPSILON = np.linspace(-10, 10, 256, endpoint=False), 20, 1e-5


def _heat() -> Reals:
    x, y = np.meshgrid(*[np.arange(1, SIDE + 1) / (SIDE + 1)] * 2)
    return 100 * np.exp(-20 * ((x - 0.3) ** 2 + (y - 0.7) ** 2))


def _plate() -> float:
    axis = (SIDE + 1) ** 2 * diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(SIDE, SIDE))
    temperature = spsolve(kronsum(axis, axis).tocsr(), _heat().ravel()).reshape(SIDE, SIDE)
    return float(temperature[POINT[1] - 1, POINT[0] - 1])


def _flow() -> Reals:
    below, above = np.eye(ROWS, k=-1), np.eye(ROWS, k=1)
    return (2 * np.eye(ROWS) - below - above) / SPACING**2 + 10 * (above - below) / SPACING


def _rod() -> Reals:
    conductivity = np.where((np.arange(ROWS + 1) + 0.5) * SPACING > 0.499, 10.0, 1.0)
    slopes = (np.eye(ROWS + 1, ROWS) - np.eye(ROWS + 1, ROWS, k=-1)) / SPACING
    return slopes.T @ (conductivity[:, None] * slopes)


def _solution(matrix: Reals) -> Reals:
    return np.linalg.solve(matrix, np.ones(ROWS))


def _wave() -> tuple[Amplitudes, Amplitudes, Amplitudes]:
    """The packet, the phases of a step in the barrier, and those of a free step by frequency."""
    packet = np.exp(-((PLACES + 3) ** 2) + 3j * PLACES)
    barrier = np.exp(-0.4j * np.exp(-2 * PLACES**2))
    free = np.exp(8.192j * (2 * np.cos(2 * np.pi * np.fft.fftfreq(len(PLACES))) - 2))
    return packet / np.linalg.norm(packet), barrier, free


def _later() -> Amplitudes:
    psi, barrier, free = _wave()
    for _ in range(STEPS):
        psi = np.fft.ifft(free * np.fft.fft(barrier * psi))
    return psi


def _run(job: Job, state: qaa.Block, **question: object) -> Run:
    """The peer's circuit under qaa's estimator."""
    found = qaa.estimate(
        state, **question, precision=job.precision, confidence=job.confidence, seed=1
    )
    if abs(found.estimate - job.answer()) > job.precision:
        raise SystemExit(f"{job.name}: the peer's {found.estimate} is not NumPy's answer")
    costs = found.qubits, found.cx_total, found.qubits, found.t_total
    return Run("Qiskit's parts", found.estimate, *costs)


def _plate_peer(job: Job) -> Run:
    at = POINT[0] + (SIDE + 1) * POINT[1]
    return _run(job, peer.plate(_heat(), PLATE_EPSILON), at=at, magnitude=True)


def _dense_peer(job: Job, matrix: Reals, **question: object) -> Run:
    circuit, alpha = qiskit_svd(np.linalg.inv(matrix))
    state = peer.on_ones(circuit, alpha, _solution(matrix))
    return _run(job, state, **question, magnitude=True)


def _wave_peer(job: Job) -> Run:
    return _run(job, peer.split_steps(*_wave(), STEPS, _later()), expect="x >= 128")


PLATE = Job(
    "A point of a heated plate, 31 × 31",
    (
        f"qaa toeplitz -n 5,5 --diagonal 4096 --off-diagonal -1024 --epsilon {PLATE_EPSILON:g}"
        ' --rhs-function "100*exp(-20*((x-0.3)^2 + (y-0.7)^2))" -o plate.qasm',
        f"qaa estimate plate.qasm --at {POINT[0]},{POINT[1]} --magnitude",
    ),
    _plate,
    precision=0.02,
    peer=_plate_peer,
)
FLOW = Job(
    "The mean of advection and diffusion, 256 rows",
    (
        'qaa toeplitz -n 8 --diagonals "-1/h^2 - 10/h, 2/h^2, -1/h^2 + 10/h" --rhs-function 1'
        " --epsilon 5e-4 -o flow.qasm",
        "qaa estimate flow.qasm --mean --magnitude",
    ),
    lambda: float(_solution(_flow()).mean()),
    precision=2e-4,
    peer=lambda job: _dense_peer(job, _flow(), mean=True),
)
_LEFT, _RIGHT = (f"(1 + 9*(x {sign} h/2 > 0.499))/h^2" for sign in "-+")
ROD = Job(
    "The joint of a rod of two materials, 256 rows",
    (
        f'qaa toeplitz -n 8 --diagonals "-{_LEFT}, {_LEFT} + {_RIGHT}, -{_RIGHT}"'
        " --rhs-function 1 --epsilon 4e-5 -o rod.qasm",
        f"qaa estimate rod.qasm --at {JOINT} --magnitude",
    ),
    lambda: float(_solution(_rod())[JOINT]),
    precision=2e-4,
    peer=lambda job: _dense_peer(job, _rod(), at=JOINT),
    simulates_t=False,
)
_UNITARY = f"--amplify --epsilon {STEP_EPSILON:g}"
WAVE = Job(
    "A wave packet past a barrier, 256 points and 20 steps",
    (
        'qaa polyeval -n 8 --function "(2/pi)^0.25*sqrt(20/256)*exp(-(x+3)^2 + 3i*x)"'
        f" --domain -10 10 --state {_UNITARY} -o packet.qasm",
        'qaa polyeval -n 8 --function "exp(-0.4i*exp(-2*x^2))" --domain -10 10 --method table'
        f" {_UNITARY} -o barrier.qasm",
        'qaa toeplitz -n 8 --diagonals 1,-2,1 --boundary periodic --apply "exp(8.192i*x)"'
        f" {_UNITARY} -o free.qasm",
        f'qaa combine "(K @ V)**{STEPS} @ psi" K=free.qasm V=barrier.qasm psi=packet.qasm'
        " -o later.qasm",
        'qaa estimate later.qasm --expect "x >= 0"',
    ),
    lambda: float((abs(_later()[PLACES >= 0]) ** 2).sum()),
    precision=5e-3,
    peer=_wave_peer,
    simulates_t=False,
)
JOBS = (PLATE, FLOW, ROD, WAVE)
