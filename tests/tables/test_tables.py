import csv
import io
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.errors import InputError
from verify.tables import body, text
from verify.tables.layout import Layout, find_layout
from verify.tables.table import format_csv, read_table

seeded = settings(derandomize=True, deadline=None, max_examples=100)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def read(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path)

    return read


@pytest.mark.parametrize(
    "content",
    [
        "x,T\n0.5,300.25\n1,-20\n",
        "X,t\r0.5,300.25\r1,-20",
        "x;T\r\n0,5;300,25\r\n;\r\n1;-20\r\n",
        "sep=;\nx;T;\n0,5;300,25;\n1;−20;\n",
        'x,T\n"0,5","300,25"\n1,-20\n',
        "x T\n0,5 300,25\n1 -20\n",
        "T\nx\tT\n0.5\t300.25\n1\t-20\n",
        "Wall study,\nRun,3\n\nx,T\n\n0.5,300.25\n\n1,-20\n",
        "Run 3 of 2024\n  x   T\n ---  ---\n 5.0D-01  3.0025d+02\n 0.1+001  -2.0D+01\n",
        "# x T\n0.5 300.25\n# 0.7 12\n1 -20\n",
        "x T\n# coarse first\n0.5 300.25\n1 -20\n",
        "x,\tT\n0.5,\t300.25\n1,\t-20\n",
        ",x,T\n0,0.5,300.25\n1,1,-20\n",
        'x,T,note\n0.5,300.25,"hot; see\nbelow, too"\n1,-20\n',
        "x,T,unused\n0.5,300.25,NaN\n1,-20,oops\n",
        "```\n| x | T |\n|---|---|\n| 0.5 | 300.25 |\n| 1 | -20 |\n```\n",
        "x,T\n-,-\n0.5,300.25\n1,-20\n",
        '"Points:0","T"\n0.5,300.25\n1,-20\n',
    ],
)
def test_layouts_read_alike(read, content):
    table = read(content)
    assert table.find("x").values.tolist() == [0.5, 1]
    assert table.find("T").values.tolist() == [300.25, -20]


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "gbk", "sjis"],
)
def test_encodings_read_alike(read, encoding):
    x, temperature = read("x,T (°C)\r\n1,20.5\r\n".encode(encoding)).columns
    assert (x.name, temperature.unit, temperature.values[0]) == ("x", "°C", 20.5)


@pytest.mark.parametrize(
    "content",
    [
        "x (mm),T [°C]\n1,2\n",
        "x/mm;T in °C\n1;2\n",
        "x (mm) T (°C)\n1 2\n",
        "x,T\nmm,°C\n1,2\n",
        "x (mm),T\n[mm],[°C]\n1,2\n",
        "x_mm,Temperature（°C）\n1,2\n",
        "Node Number\tX Location (mm)\tTemperature (°C)\n7\t1.\t2\n",
        "% Model,a.mph\n% Nodes,1\n% Length unit,mm\n% X,T (°C) @ t=0, k=5\n1,2\n",
        "% Length unit:   mm\n% x        T (°C) @ t=0\n1     2\n",
    ],
)
def test_units_in_headers(read, content):
    table = read(content)
    x, temperature = table.find("x"), *table.find_all("T", "temperature")
    assert (x.unit, x.values[0], temperature.unit, temperature.values[0]) == ("mm", 1, "°C", 2)


def test_subscripts_and_arguments_are_not_units(read):
    columns = read("T_s,T(0.5),h (W/(m K))\n1,2,3\n").columns
    expected = [("T_s", None), ("T(0.5)", None), ("h", "W/(m K)")]
    assert [(column.name, column.unit) for column in columns] == expected


def test_comsol_names_keep_their_commas(read):
    table = read("% X,T (K) @ t=0, k=5,T (K) @ t=1, k=5,d(T,x) (K/m) @ t=1, k=5\n1,2,3,4\n")
    assert [column.at for column in table.find_all("T")] == ["t=0, k=5", "t=1, k=5"]
    assert table.find("d(T,x)").values[0] == 4
    with pytest.raises(InputError, match="'T' is ambiguous"):
        table.find("T")


def test_time_and_temperature_are_told_apart(read):
    table = read("t,T\n1,2\n")
    assert (table.find("t").values[0], table.find("T").values[0]) == (1, 2)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("x\n0.5\n1\n", [0.5, 1]),
        ("x\n0,5\n1\n", [0.5, 1]),
        ("N;x\n18000;6,063\n", [6.063]),
        ('x,T\n"18,000",6.063\n', [18000]),
        ("x;T\n1.234,5;1\n18 000;2\n", [1234.5, 18000]),
    ],
)
def test_decimal_marks(read, content, expected):
    assert read(content).find("x").values.tolist() == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,T\n1,2\n\n2,NaN\n", "line 4, column 'T': 'NaN' is not a finite"),
        ("x,T\n1,-inf\n", "line 2.*not a finite"),
        ("x,T\n1,1e999\n", "line 2.*not a finite"),
        ("x,T\n1,\n2,3\n3,4\n", "line 2.*empty"),
        ("x,T\n1,2\n#N/A,3\n", "line 3.*'#N/A' is not a number"),
        ("x,T\n1,2\n2,1_0\n", "line 3.*not a number"),
        ("x T\n1 2\n2 *****\n3 4\n", "line 3.*overflowed"),
        ("x,y,T\n1,2,3\n2,3,4\n3,4", "line 4 is cut short"),
        ("x,T\n1,2\n2,3,4\n3,4\n", "line 3 has 3 cells"),
        ("x,T\n1,2\n2,3\nx,T\n3,4\n4,5\n5,6\n", "line 4.*'x' is not a number"),
        ("id,x,T\na,1,2\nb,2,3\nTotal,3,5\n", "line 4 is a summary"),
        ("% COMSOL\n% Nodes,3\n% x,T\n1,2\n", "announces 3 nodes and holds 1"),
        ("x\tT\n1\t1,234\n", "line 2.*'1,234' is ambiguous"),
        ("x;T\n18.000;0,5\n", "line 2.*'18.000' is ambiguous"),
        ("x;T\n1;0,5\n2;0.25\n", "does not fit"),
        ("x,T\n0,5,300,25\n", "decimal commas need"),
        ('x,T,note\n1,2,"a\n2,3,b"\n', "line 2: a quotation mark"),
        ("1,2\n3,4\n", "line 1 holds numbers, but no header"),
        ("x,T\n", "no row of numbers"),
        ("\n", "empty"),
        (b"PK\x03\x04", "save the sheet as CSV"),
        ("x,T\n1,2".encode("utf-16")[:-1], "cut short"),
    ],
)
def test_refusals_name_their_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        [column.values for column in read(content).find_all("x", "T")]


def test_size_limit(read, monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", 5)
    with pytest.raises(InputError, match="over the limit"):
        read("x,T\n1,2\n")


@pytest.mark.parametrize("ending", ["", "# which is read row by row"])
def test_memory_is_a_small_multiple_of_the_file(read, monkeypatch, ending):
    monkeypatch.setattr(body, "_CELLS_AT_A_TIME", 1000)
    monkeypatch.setattr(text, "MAX_BYTES", 10**6)
    x = np.random.default_rng(0).random(10_000)
    content = ("x,T\n" + "".join(f"{value},{value}\n" for value in x) + ending).encode()
    tracemalloc.start()
    values = read(content).find("T").values
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.array_equal(values, x)
    assert peak < 8 * len(content)


finite = st.floats(allow_nan=False, allow_infinity=False)


@seeded
@given(
    rows=st.lists(st.tuples(finite, finite), min_size=1, max_size=6),
    style=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    exponent=st.sampled_from("eEdD"),
    title=st.sampled_from(["", "Results\n\n", "Run 2, 2024\n", "# made today\n"]),
    encoding=st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_any_numbers_come_back_exactly(read, rows, style, exponent, title, encoding):
    delimiter, mark = style
    spelling = str.maketrans({".": mark, "e": exponent})
    lines = [delimiter.join(f"{value:.17e}".translate(spelling) for value in row) for row in rows]
    table = read("\n".join([f"{title}x{delimiter}T", *lines]).encode(encoding))
    assert list(zip(*(column.values for column in table.columns), strict=True)) == rows


@seeded
@given(st.binary(max_size=30) | st.text('xT10.,;\t \n\n"#%-e([@', max_size=40).map("x,T\n".__add__))
def test_anything_gives_finite_numbers_or_a_refusal(read, content):
    try:
        assert all(np.isfinite(column.values).all() for column in read(content).columns)
    except InputError as error:
        assert "table.csv" in str(error)


def test_written_text_is_never_a_formula():
    cells = [["@SUM(1)", -1.5], [" +1", np.float64(0.1)], ["a;-b\r", None]]
    rows = list(csv.reader(io.StringIO(format_csv(["=A1", "b"], cells), newline="")))
    assert rows == [["'=A1", "b"], ["'@SUM(1)", "-1.5"], ["' +1", "0.1"], ["a;'-b\n", ""]]


@pytest.mark.parametrize(
    "content",
    [
        "x,T\n0.5,3e2\n-1,NaN",
        "Run 3\n\nx;T\n\n0,5;3e2\n-1 ; NaN\n\n",
        "% x T\n  ---  ---\n  0.5 \t 3e2  \n -1   NaN\n",
        "x\tT\n0.5\t3e2\n-1\tNaN\n",
    ],
)
def test_plain_rows_are_read_in_bulk(content):
    _, (x, temperature) = body._in_bulk(content, find_layout(content))
    assert (x.replace(",", "."), temperature) == ("0.5\n-1", "3e2\nNaN")


plain_cells = st.sampled_from(["1", "-2.5", ".5e-3", "7", " 8 ", "1.0D+02", "9%"])
odd_cells = st.sampled_from(["", "Total", "#", "---", "nan", '"3"', "1 2", "−1", "\f", "4\n"])


@settings(seeded, max_examples=500)
@given(
    st.data(), st.sampled_from(",;\t| "), st.integers(1, 3), st.sampled_from(["", "\n", "\n \n"])
)
def test_rows_in_bulk_are_those_read_one_by_one(data, delimiter, width, ending):
    rows = data.draw(st.lists(st.lists(plain_cells, min_size=width, max_size=width), max_size=6))
    if rows and data.draw(st.booleans()):
        row, place = data.draw(st.sampled_from(rows)), data.draw(st.integers(0, width))
        row[place : place + 1] = data.draw(st.lists(odd_cells | st.text(",;\t|1"), max_size=2))
    content = "\n".join(map(delimiter.join, [["x"] * width, ["0"] * width, *rows])) + ending
    layout = Layout(delimiter, ["x"] * width, header_line=1, numeric=tuple(range(width)))

    def outcome(read):
        try:
            lines, columns = read(content, layout)
        except InputError as error:
            return str(error)
        return lines.tolist(), columns

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(body, "_CELLS_AT_A_TIME", 3)
        assert outcome(body.read_body) == outcome(body._row_by_row)
