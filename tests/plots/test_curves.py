import numpy as np
import pytest
from matplotlib.figure import Figure

import qaa_cli as qaa
from qaa_cli.plots.curves import draw_curves


def test_a_sampled_check_shows_the_whole_target_with_its_legend_above():
    verdict = qaa.simulate(qaa.polyeval(24, "cos(20*x)", method="fourier"), inputs=4)
    figure = Figure(layout="constrained")
    draw_curves(verdict, figure)
    figure.draw_without_rendering()
    top = figure.axes[0]
    (x, target), (checked, _) = (line.get_data() for line in top.lines)
    assert len(checked) == 4 and np.diff(x).max() < 1e-3
    assert target == pytest.approx(np.cos(20 * x))
    assert top.get_legend().get_window_extent().y0 >= top.get_window_extent().y1
