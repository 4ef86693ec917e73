"""Matrices of grids written out entry by entry, with no code of qaa, and a file's error on one."""

import itertools

import numpy as np
import reference

WALLS = ("dirichlet", "periodic", "neumann", "dirichlet-cell")


def each(value, count):
    return list(value) if isinstance(value, list | tuple) else [value] * count


def matrix(size, diagonal, off_diagonal=-1.0, boundary="dirichlet", **_):
    """The first axis changes fastest."""
    sizes = each(size, 1)
    entries, walls = each(off_diagonal, len(sizes)), each(boundary, len(sizes))
    points = [point[::-1] for point in itertools.product(*map(range, sizes[::-1]))]
    number = {point: i for i, point in enumerate(points)}
    out = diagonal * np.eye(len(points))
    for point, axis, step in itertools.product(points, range(len(sizes)), (1, -1)):
        to, entry = point[axis] + step, entries[axis]
        if 0 <= to < sizes[axis] or walls[axis] == "periodic":
            neighbour = (*point[:axis], to % sizes[axis], *point[axis + 1 :])
            out[number[point], number[neighbour]] += entry
        else:
            factor = {"dirichlet": 0, "neumann": 1, "dirichlet-cell": -1}[walls[axis]]
            out[number[point], number[point]] += factor * entry
    return out


def rows(size, boundary="dirichlet", first_row=None, **_):
    """The basis state of each row."""
    sizes = each(size, 1)
    states, offset = [0], 0
    for count, wall in zip(sizes, each(boundary, len(sizes)), strict=True):
        first = int(wall == "dirichlet" and first_row != 0)
        states = [(first + i) << offset | low for i in range(count) for low in states]
        offset += max((first + count - 1).bit_length(), 1)
    return np.array(states)


def function_of(dense, function):
    values, vectors = np.linalg.eigh(dense)
    return (vectors * function(values)) @ vectors.T


def error(text, target, states, inputs=None):
    """The spectral error over the target's norm, with all that leaks out of the rows."""
    inputs = states if inputs is None else inputs
    held = np.zeros((2 ** len(reference.header_of(text)["data"]), len(inputs)), complex)
    for j, column in enumerate(reference.columns(text, inputs.tolist())):
        held[list(column), j] = list(column.values())
    held[states] -= target
    return np.linalg.norm(held, 2) / np.linalg.norm(target, 2)
