"""Tables of points, and the choices and estimates that all formats share."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.errors import InputError
from verify.files import source
from verify.files.results import Units, read_result
from verify.files.results.precision import round_off

quick = settings(derandomize=True, deadline=None, max_examples=40, database=None)
COMSOL = """\
% Version,COMSOL 6.0
% Nodes,2
% Length unit,mm
% R,Z,T (degC) @ t=0, k=1,T (degC) @ t=2, k=1,T (degC) @ t=0, k=5,T (degC) @ t=2, k=5
1,3,10,11,12,13
2,4,20,21,22,23
"""


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "a.csv"

    def read(text, **options):
        path.write_text(text)
        return read_result(path, **options)

    return read


@quick
@given(
    st.permutations(["x", "y", "t", "T"]),
    st.permutations([(x, t) for x in (1, 2, 3) for t in (0.5, 1)]),
    st.sampled_from(",;\t "),
)
def test_columns_and_rows_may_come_in_any_order(read, names, samples, delimiter):
    rows = [{"x": x, "y": -x, "t": t, "T": 300 + x * t} for x, t in samples]
    lines = [names, *([str(row[name]) for name in names] for row in rows)]
    text = "".join(delimiter.join(line) + "\n" for line in lines)
    for wanted, time in [(None, 1), (0.5, 0.5)]:
        snapshot = read(text, time=wanted)
        assert (snapshot.coordinates, snapshot.time, snapshot.times) == (("x", "y"), time, (0.5, 1))
        assert sorted(snapshot.positions[:, 0]) == [1, 2, 3]
        assert snapshot.values.tolist() == (300 + snapshot.positions[:, 0] * time).tolist()


def test_comsol_has_a_column_for_each_time_and_parameter(read):
    snapshot = read(COMSOL, field="T @ k=5")
    assert (snapshot.values.tolist(), snapshot.times) == ([13, 23], (0, 2))
    assert (snapshot.coordinates, snapshot.units) == (("r", "z"), Units("degC", "mm"))
    assert read(COMSOL, field="T @ k=1", time=0).values.tolist() == [10, 20]
    with pytest.raises(InputError, match=r"2 columns fit.*k=1.*k=5"):
        read(COMSOL)


@pytest.mark.parametrize(
    "text",
    [
        "Node Number\tX Location (m)\tTemperature (°C)\n1\t0.5\t20\n2\t1.5\t30\n",
        "T\nx\tT\n0.5\t20\n1.5\t30\n",
        "id,x,t\n1,0.5,20\n2,1.5,30\n",
        "id,x,u\n1,0.5,20\n2,1.5,30\n",
        "X,flux,TEMP\n0.5,1,20\n1.5,1,30\n",
    ],
)
def test_the_plain_temperature_is_taken(read, text):
    snapshot = read(text, time=7)
    assert (snapshot.positions.tolist(), snapshot.values.tolist()) == ([[0.5], [1.5]], [20, 30])
    assert (snapshot.location, snapshot.mesh, snapshot.time) == ("points", None, None)


def test_an_upper_case_t_is_not_the_time_of_another_field(read):
    assert read("x,T,exact\n0,1,5\n1,2,6\n", field="exact").values.tolist() == [5, 6]


def test_a_short_last_record_is_pointed_out(read):
    notes = read("time,x,T\n0,0,1\n0,1,1\n1,0,2\n").notes
    assert notes == ("this record has 1 points, where another has 2",)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", {}, "empty"),
        ("a,T\n1,2\n", {}, "no column is a coordinate"),
        ("x,t,u\n1,2,3\n", {}, "time or the temperature"),
        ("x,T,temp\n1,2,3\n", {}, "--field: T, temp"),
        ("x,T,T\n1,2,3\n", {}, "2 columns are called 'T'"),
        ("x,temp\n1,2\n", {"field": "tmp"}, "did you mean 'temp'"),
        ("x (m),y (mm),T\n1,2,3\n", {}, "different units"),
        ("x,T\n1,2\n2,nan\n", {}, "line 3"),
        ("x,T\n1,2\n", {"time": np.nan}, "finite"),
    ],
)
def test_refusals_name_their_cause(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


def test_a_file_over_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 4)
    with pytest.raises(InputError, match="the limit is"):
        read("x,T\n1,2\n")


@quick
@given(st.integers(5, 13), st.integers(-9, 9), st.booleans())
def test_round_off_bounds_the_true_loss_closely(digits, exponent, single):
    exact = 10.0**exponent * np.sqrt(np.arange(2, 90))
    computed = exact.astype(np.float32) if single else exact
    stored = np.array([float(f"{value:.{digits}g}") for value in computed])
    loss = np.abs(stored / exact - 1).max()
    # Seven or eight digits of a single hide its last bits, which then add a little.
    assert loss / 2.5 <= round_off(stored) <= 4 * loss


@pytest.mark.parametrize("numbers", [[300, 350.5, 400], np.arange(1025) / 1024, np.arange(9) * 0.1])
def test_round_numbers_do_not_pass_for_a_coarse_file(numbers):
    assert round_off(np.array(numbers, float)) < 1e-15


def test_six_digits_show_through_single_precision():
    assert round_off(np.float32([397.729, 392.808, 387.068])) == pytest.approx(5e-6, rel=0.02)
    assert round_off(np.sqrt(np.float32([2, 3, 5]))) == np.finfo(np.float32).eps / 2
