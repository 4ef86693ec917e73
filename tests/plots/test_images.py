from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import qaa_cli as qaa
from qaa_cli.plots.images import draw_images, is_image


def panels(verdict):
    figure = Figure()
    draw_images(verdict, figure)
    return {axes.get_title(): axes for axes in figure.axes}


def test_x_runs_across_and_y_runs_up():
    block = qaa.polyeval((2, 1), "x + 10j*y", domain=[(0, 3), (1, 2)], grid="closed")
    drawn = panels(qaa.simulate(block))
    (real,), (imaginary,) = drawn["simulated, real"].images, drawn["target, imaginary"].images
    assert real.get_array().data == pytest.approx(np.array([[0, 1, 2, 3]] * 2), abs=1e-6)
    assert imaginary.get_array().tolist() == [[10] * 4, [20] * 4]
    assert (real.origin, real.get_extent()) == ("lower", [-0.5, 3.5, 0.5, 2.5])


def test_three_variables_show_the_slice_through_the_peak():
    block = qaa.polyeval((1, 1, 2), "x + 5*(z == 0.5)")
    (image,) = panels(qaa.simulate(block))["target"].images
    assert image.get_array().tolist() == [[5, 5.5]] * 2


def test_a_flattened_table_is_drawn_as_it_was_written():
    table = [[1, 2, 3], [4, 5, 6]]
    target = panels(qaa.simulate(qaa.stateprep(values=table, flatten=True)))["target"]
    assert target.images[0].get_array().tolist() == table
    assert target.yaxis_inverted()
    assert not is_image(qaa.stateprep(values=table[0]).problem)


def test_a_sample_of_a_grid_is_drawn_as_points():
    verdict = qaa.simulate(qaa.polyeval((2, 2), "1 + x + y"))
    indices, expected, simulated = (column[[1, 14]] for column in verdict.curve[:3])
    curve = verdict.curve._replace(indices=indices, expected=expected, simulated=simulated)
    (points,) = panels(replace(verdict, curve=curve))["target"].collections
    assert points.get_offsets().tolist() == [[0.25, 0], [0.5, 0.75]]
