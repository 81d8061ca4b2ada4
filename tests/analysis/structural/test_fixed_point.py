import numpy as np
import pytest

from tradewake.analysis.structural.fixed_point import Damped, NotConverged, Plain, fixed_point

OPTIONS = {"tolerance": 1e-12, "max_iter": 200}
SLOPES = np.array([[0.97, 0.02], [0.01, 0.9]])


def slow(x):
    return SLOPES @ x + [0.01, -0.02]


@pytest.mark.parametrize("step", [Plain(near=1), Damped(0.7, near=1)], ids=["plain", "damped"])
def test_acceleration_reaches_the_solution_of_a_slow_contraction(step):
    start = np.zeros(2)
    found = fixed_point(slow, start, step, **OPTIONS)
    assert found.x == pytest.approx(np.linalg.solve(np.eye(2) - SLOPES, [0.01, -0.02]), abs=1e-10)
    assert found.iterations < 20 and found.residual <= 1e-12 and not start.any()


def test_without_it_the_iterations_run_out_and_that_is_an_error():
    with pytest.raises(NotConverged, match="After 200 iterations") as failure:
        fixed_point(slow, np.zeros(2), Plain(near=0), **OPTIONS)
    assert 1e-12 < failure.value.residual < 1e-3


def test_damping_settles_a_map_that_overshoots():
    assert fixed_point(lambda x: 4 - 3 * x, np.zeros(1), Damped(1, near=0), **OPTIONS).x == pytest.approx([1])


def test_divergence_is_an_error_at_once():
    with pytest.raises(NotConverged, match="After 1 iterations"):
        fixed_point(lambda x: x + np.inf, np.zeros(1), Plain(near=1), **OPTIONS)
