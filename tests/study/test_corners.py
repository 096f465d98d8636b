import numpy as np
import pytest

from verify import FixedTemperature, Material, Model, exact, shapes
from verify.plugin.catalogue import discover
from verify.study.corners import singular_corners


@pytest.mark.parametrize(
    ("id", "found"),
    [
        ("nafems-t4", [((0.6, 0), 1)]),  # a held edge meets a cooled one
        ("iso-10211-1", [((0, 2), 0)]),  # two held temperatures meet
        ("reentrant-corner", [((0, 0), 2 / 3)]),  # π over the angle
        ("plate-nodes", []),
        ("short-cylinder", []),
        ("manufactured-brick", []),
    ],
)
def test_the_corners_of_theory_and_no_others(id, found):
    corners = singular_corners(discover()[id].working().setup().models[0])
    assert [c.point for c in corners] == [point for point, _ in found]
    assert [c.exponent for c in corners] == pytest.approx([e for _, e in found], abs=0.01)


def test_a_corner_that_no_case_declares():
    held = [FixedTemperature("right")]
    problem = exact.manufactured("300 + x", shapes.rectangle(1, 2), Material(1), held).problem
    solution = exact.formula(problem, lambda x, y: 300 + np.real((x + 1j * (2 - y)) ** 1.5))
    (corner,) = singular_corners(Model(problem, solution))
    assert str(corner) == "the singular corner at (0, 2), where T varies as r^1.5"
