import numpy as np
import pytest

from verify import FixedTemperature, InputError, Material, Problem, Table, shapes, solve


def test_linear_between_its_points_and_constant_beyond():
    k = Table(T=[100, 200, 400], values=[10, 20, 10])
    assert k(np.array([0, 150, 300, 900])).tolist() == [10, 15, 15, 10]
    assert k(T=150) == 15


def test_a_point_given_twice_is_a_jump_in_either_order():
    for order in (1, -1):
        power = Table(t=[0, 5, 5, 9][::order], values=[1, 3, 0, 4][::order])
        assert power(np.array([2.5, 5 - 1e-9, 5, 7])) == pytest.approx([2, 3, 0, 2])


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"T": [1, 2], "values": [1, 2, 3]}, "has 3 for 2"),
        ({"T": [1], "values": [1]}, "two or more points"),
        ({"T": [1, 3, 2], "values": [1, 2, 3]}, "in order, but 3 and 2 are not"),
        ({"t": [1, 1, 1], "values": [1, 2, 3]}, "three times"),
        ({"T": [1, 2], "values": [1, np.nan]}, "finite numbers"),
        ({"T": [1, 2], "x": [1, 2], "values": [1, 2]}, "one variable"),
        ({"time": [1, 2], "values": [1, 2]}, "unknown variable of a Table 'time'"),
        ({"T": "T", "values": "k"}, "needs its file"),
    ],
)
def test_refusals(columns, message):
    with pytest.raises(InputError, match=message):
        Table(**columns)


def saved(folder, text):
    (folder / "data.csv").write_text(text, encoding="utf-8")
    return folder / "data.csv"


def wall(k, scale):
    held = [FixedTemperature("left", 100), FixedTemperature("right", 0)]
    return Problem(shapes.wall(0.1), Material(k), held, scale=scale)


def test_a_file_comes_in_si_units(tmp_path):
    power = Table(saved(tmp_path, "Time (min);q (kW/m2)\n0;0\n1,5;2\n"))
    assert (power.axis, power.points.tolist(), power.values.tolist()) == ("t", [0, 90], [0, 2000])


def test_named_columns_of_a_file_on_another_scale(tmp_path):
    file = saved(tmp_path, "T (K),cp (J/kg K),k (W/m K)\n273.15,400,10\n373.15,500,30\n")
    with pytest.raises(InputError, match="name two columns"):
        Table(file)
    with pytest.raises(InputError, match=r'read it with Table\(file, scale="°C"'):
        wall(Table(file, T="T", values="k"), "°C")
    with pytest.raises(InputError, match=r"k in 'body' is in W/\(m K\), but its Table is in J"):
        wall(Table(file, T="T", values="cp"), "K")
    k = Table(file, T="T", values="k", scale="°C")
    assert solve(wall(k, "°C")).heat_rate("right") == pytest.approx(20 * 100 / 0.1)


def test_a_scale_may_be_spelled_as_a_problems_is():
    k = Table(T=[0, 100], values=[10, 30], scale="degC")
    assert solve(wall(k, "degC")).heat_rate("right") == pytest.approx(20 * 100 / 0.1)


def test_a_table_of_the_wrong_variable_is_refused():
    with pytest.raises(InputError, match="asks for 'r', but may depend on x, T"):
        wall(Table(r=[0, 1], values=[1, 2]), "K")
