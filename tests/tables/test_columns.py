"""Which column is which, what is said about it, and how `--columns` names them."""

import numpy as np
import pytest
from small_files import FIELDS, LINE, TABLES, abaqus_frame, workbook

from verify.errors import InputError
from verify.files.probe import Probe
from verify.files.results import read_result
from verify.files.results.history import read_history
from verify.tables.points import read_points


@pytest.fixture
def write(tmp_path):
    def write(content, name="a.csv"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        *((name, 1) for name in ["time_sec", "t_sec", "time sec", "seconds", "Time_Seconds"]),
        *((name, 1) for name in ["flow-time", "Physical Time (s)", "simTime", "Zeit", "tau [s]"]),
        *[("minutes", 60), ("t_min", 60), ("Hours", 3600), ("time_hr", 3600), ("t (days)", 86400)],
        *[("elapsed_min", 60), ("sim_time_ms", 1e-3), ("t (yr)", 365.25 * 86400)],
    ],
)
def test_a_time_has_many_names(write, header, seconds):
    path = write(f"x,{header},T\n0,1,10\n1,1,11\n0,2,20\n1,2,21\n")
    assert read_points(path).times.tolist() == [seconds, seconds, 2 * seconds, 2 * seconds]
    assert read_result(path).values.tolist() == [20, 21]
    assert read_result(path, time=seconds).values.tolist() == [10, 11]


@pytest.mark.parametrize("header", ["time step", "dt (s)", "CPU time (s)", "T_s"])
def test_other_columns_are_no_time_and_are_named_as_ignored(write, header):
    path = write(f"x,{header},T\n0,1,10\n1,2,11\n")
    assert read_points(path).reading == f"'x' is x; ignored: '{header}', 'T'"
    snapshot = read_result(path)
    assert (snapshot.time, snapshot.values.tolist()) == (None, [10, 11])
    assert snapshot.columns == f"'x' is x; 'T' is the temperature; ignored: '{header}'"


def test_records_under_an_unknown_name_are_refused_until_it_is_named(write):
    path = write("x,tau,T\n0,1,10\n1,1,11\n0,2,20\n1,2,21\n")
    with pytest.raises(InputError, match=r"each point comes 2 times.*--columns 'time=tau'"):
        read_result(path)
    assert read_result(path, columns="time=tau").values.tolist() == [20, 21]


@pytest.mark.parametrize(
    "rows", ["0,10\n1,11\n1,15\n2,16\n", "0,10\n1,20\n0,10.001\n1,20.001\n"], ids=["jump", "width"]
)
def test_points_may_repeat_at_a_contact_or_across_a_width(write, rows):
    assert len(read_result(write("x,T\n" + rows)).values) == 4


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("0.5 7 300\n1 7 310\n", "x (mm),-,T"),
        ("A run of mine\n2\n0,5;300\n1;310\n", "x_mm, T"),
        ("0,5 300\n1 310\n", "x [mm],T"),
        ("# made today\n0.5,300,\n1,310,\n", "x (mm),T"),
        ("s (mm),a,b\n0.5,1,300\n1,1,310\n", "x,,T"),
        ("s (mm),a,b\n0.5,1,300\n1,1,310\n", "x=s,T=B"),
        ("s,T,T\n0.5,1,300\n1,1,310\n", "x (mm)=1,-=2"),
        ("x,s (mm),T\n0,0.5,300\n0,1,310\n", "-=x,x=s (mm)"),
    ],
)
def test_one_option_names_the_columns(write, content, columns):
    snapshot = read_result(write(content), columns=columns)
    assert (snapshot.positions.tolist(), snapshot.units.length) == ([[0.5], [1]], "mm")
    assert snapshot.values.tolist() == [300, 310]


@pytest.mark.parametrize(
    ("content", "columns", "cause"),
    [
        ("0 1 2\n3 4 5\n", None, "name them with --columns"),
        ("0 1 2\n3 4 5\n", "x,T", "2 names, but line 1 has 3 cells"),
        ("0,oops\n1,2\n3,4\n", "x,T", "line 1.*'oops' is not a number"),
        ("s,T\n0,1\n", "x=z", "unknown column 'z'"),
        ("s,T\n0,1\n", "x=s,T", "NEW=OLD"),
        ("s (m),T\n0,1\n", "x (mm)=s", "is in m, but --columns says mm"),
        ("x,T,x\n0,1,2\n", None, "'x' is ambiguous"),
        ("distance,depth,T\n0,1,2\n", None, "no column is a coordinate"),
        ("x,time,Time,T\n0,1,2,3\n", None, "more than one time column"),
        (TABLES["fluent.xy"][:-3], None, "cut short"),
        (abaqus_frame(1, LINE) + abaqus_frame(1, LINE, "Cool"), None, "steps Step-1, Cool"),
        (abaqus_frame(1, LINE) + abaqus_frame(1, LINE).replace("NT11", "RFL11"), None, "other col"),
        (workbook(a=[[1], [2]], b=[[1], [2]]), None, "'a', 'b' all hold numbers"),
        (workbook(a=[["x", "T"], [0, 1], [1, "=A1"], [2, 3]]), None, "line 3.*empty"),
    ],
    ids=lambda value: value if value and len(value) < 30 else "",
)
def test_refusals(write, content, columns, cause):
    with pytest.raises(InputError, match=cause):
        read_result(write(content), columns=columns)


@pytest.mark.parametrize(
    "later",
    ["0,2,12\n1,2,13\n2,2,15\n.5,2,12\n1.5,2,14\n", "0,2,12\n1,2,13\n"],
    ids=["finer", "cut"],
)
def test_records_on_different_points_are_not_taken_for_one(write, later):
    with pytest.raises(InputError, match="'tau' tells them apart"):
        read_result(write("x,tau,T\n0,1,10\n1,1,11\n2,1,12\n" + later))


def test_the_nodes_of_each_element_are_one_record(write):
    corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
    rows = [
        f"{cell},{i + x},{j + y},{10 * (i + x) + cell}\n"
        for cell, (i, j) in enumerate(corners)
        for x, y in corners
    ]
    assert len(read_result(write("element,x,y,T\n" + "".join(rows))).values) == 16


def test_an_ignored_column_is_not_offered_as_the_temperature(write):
    with pytest.raises(InputError, match="holds no field of results"):
        read_result(write("1,0\n2,1\n"), columns="-,x")


def test_a_distance_is_said_to_be_taken_for_x(write):
    said = read_result(write(TABLES["path.xls"])).columns
    assert "'Length [m]' is x, for a path that starts at x = 0" in said
    assert said.endswith("ignored: column 1")


def test_frames_that_were_appended_to_a_report(write):
    path = write(abaqus_frame("1.000", [(0, 10), (1, 11)]) + abaqus_frame("2.000", LINE))
    assert read_result(path).values.tolist() == [300, 300.5, 301]
    assert read_result(path, time=1).values.tolist() == [10, 11]


@pytest.mark.parametrize("name", ["abaqus.rpt", "abaqus.csv", "fluent.xy"])
def test_a_report_with_no_break_spaces(write, name):
    pasted = write(TABLES[name].replace(" ", "\xa0"), name)
    assert read_result(pasted).values.tolist() == [300, 300.5, 301]


def test_abaqus_frames_keep_their_times_after_a_spreadsheet(write):
    first = TABLES["abaqus.csv"].replace("2.000", "1.").replace(",30", ",40")
    text = ("Wall\n" + first + TABLES["abaqus.csv"]).replace(",", "\t").replace("Frame", "FRAME")
    assert read_result(write(text)).values.tolist() == [300, 300.5, 301]
    assert read_result(write(text), time=1).values.tolist() == [400, 400.5, 401]
    with pytest.raises(InputError, match="steps Cool, Step-1"):
        read_result(write(text.replace("Step-1", "Cool", 3)))


def test_units_in_any_letter_case(inline_cli, write):
    write("X (MM),t (k)\n0,1040\n250,952.5\n500,790\n750,552.5\n1000,240\n")
    assert inline_cli("grade", "sand-slab-4", "a.csv", "--tolerance", 1e-6).code == 0


def test_openfoam_gives_the_time_in_the_name_of_the_folder(write):
    assert read_result(write("0 1\n2 3\n", "postProcessing/sets/0.25/a_T.xy")).time == 0.25
    assert read_result(write(FIELDS["a.vtu"], "postProcessing/sets/0.25/a.vtu")).time == 0.25
    assert read_result(write("0 1\n2 3\n", "levels/8/a_T.xy")).time is None
    with pytest.raises(InputError, match="--columns"):
        read_result(write("0 1 2 3\n4 5 6 7\n", "line_p_k_T.xy"))


def test_a_sheet_is_chosen_by_its_name_and_keeps_every_digit(write):
    sheets = {name: [["x", "T"], [0, T], [1.234, T]] for name, T in [("a", 1), ("b c", 1 / 3)]}
    path = write(workbook(**sheets), "runs.xlsx")
    snapshot = read_result(f"{path}#b c")
    assert (snapshot.positions[1, 0], snapshot.values[0]) == (1.234, 1 / 3)
    assert read_points(path.with_name("runs.xlsx#a")).coordinates["x"].tolist() == [0, 1.234]


def test_a_history_takes_the_same_names(write):
    history = read_history(write("1 7 10\n2 7 20\n"), None, [Probe(None, (0.5,))], "t,-,mid")
    assert (history.moments.tolist(), history.snapshot.values.tolist()) == ([1, 2], [10, 20])
    assert history.snapshot.columns.endswith("column 3 is the probe at 0.5 m; ignored: column 2")


@pytest.mark.parametrize(
    ("opening", "probe"),
    [
        ('s,kg/m2/s,C\nTime,"flux","back"', "back"),
        ('Run 3,,\n\ns,,C\nFDS Time,"on","T 2"', "T 2"),
        ('s,C,C\nTime,"1","2"', "2"),
        ('"s","C","C"\n"Time","1","2"', "2"),
        ('s,kg/(m2 s),C\nTime,"flux","back"', "back"),
        ('min,mol / mol,C\nTime,"O2","back"', "back"),
        ('s,C,C\nTime,"x","z"', "z"),
        ("Time,h,back\ns,kW/m2/K,C", "back"),
        ("Time,CO,back\nh,ppm,C", "back"),
    ],
)
def test_fds_states_its_units_above_the_names(write, opening, probe):
    path = write(f"{opening}\n 0.0E+000, 7.0E+000, 2.0E+001\n 1.0E+000, 7.0E+000, 2.1E+001\n")
    snapshot = read_history(path, None, [Probe(probe, (0.5,))]).snapshot
    assert (snapshot.values.tolist(), snapshot.units.values) == ([20, 21], "C")


@pytest.mark.parametrize(
    "opening", ["m,kg/(m2 s),K\nTC-x,flux,T", "x,h,T\nm,W/m2/K,K", "h,x,T\nW/m2K,m,K"]
)
def test_a_row_of_units_may_hold_any_unit(write, opening):
    units = read_result(write(f"{opening}\n0,0,300\n1,1,301\n")).units
    assert (units.length, units.values) == ("m", "K")


def test_a_device_in_kelvin_is_graded_against_a_case_in_celsius(inline_cli, write):
    at = inline_cli("exact", "slab-flux", "--at", write("x,t\n0.02,5\n0.02,20\n"))
    rows = [line.split(",")[1:] for line in at.out.splitlines()[1:]]
    write("s,K\nTime,TC\n" + "".join(f"{t},{float(T) + 273.15}\n" for t, T in rows))
    assert inline_cli("grade", "slab-flux", "a.csv", "--probe", 0.02, "--tolerance", 1e-6).code == 0


def test_a_report_file_of_fluent(write):
    text = '"mid-rfile"\n"Time Step" "mid etc.."\n("Time Step" "mid" "flow-time")\n0 7 0\n1 8 0.5\n'
    history = read_history(write(text), None, [Probe("mid", (0.5,))])
    assert (history.moments.tolist(), history.snapshot.values.tolist()) == ([0, 0.5], [7, 8])


@pytest.mark.parametrize("probes", [[], [Probe(None, (0.5,))]])
def test_a_history_without_values_says_what_it_has(write, probes):
    with pytest.raises(InputError, match=r"no column holds temperatures.* 'time', 'note'"):
        read_history(write("time,note\n0,a\n1,b\n"), None, probes)


def test_a_column_that_numbers_the_rows_is_no_probe(write):
    path, probes = write(",time,TC\n0,1,20\n1,2,21\n"), [Probe(None, (0.5,)), Probe(None, (0.7,))]
    assert read_history(path, None, probes[:1]).snapshot.values.tolist() == [20, 21]
    with pytest.raises(InputError, match=r"the table has column 1, 'TC'$"):
        read_history(path, None, probes)
    with pytest.raises(InputError, match=r"no column holds temperatures.* only column 1;"):
        read_history(write(",time\n0,1\n1,2\n"), None, probes)


def test_the_commands_take_the_names_and_say_how_they_read(inline_cli, write):
    x = np.linspace(0, 1, 5)
    write("".join(f"{at} 7 {1040 - 200 * at - 600 * at**2}\n" for at in x), "a.txt")
    done = inline_cli("grade", "sand-slab-4", "a.txt", "--tolerance", 1e-6, "--columns", "x,-,T")
    assert done.code == 0
    assert "column 1 is x; column 3 is the temperature; ignored: column 2" in done.out
    done = inline_cli("exact", "sand-slab-4", "--at", "a.txt", "--columns", "x,-,-")
    assert float(done.out.splitlines()[3].split(",")[1]) == pytest.approx(790)
    assert "column 1 is x; ignored: column 2, column 3" in done.err


def test_exact_says_which_time_it_took(inline_cli, write):
    done = inline_cli("exact", "slab-flux", "--at", write("x,tau\n0.02,1\n"))
    assert "ignored: 'tau'. The field is at 20 s" in done.err


def test_a_batch_takes_a_time_of_zero_for_the_exported_time(inline_cli, write):
    inline_cli("export", "slab-flux", "pin-fin", "--cells", 4, "--out", "job")
    points = write("x\n" + "\n".join(map(str, np.linspace(0, 0.02, 21))))
    header, *rows = inline_cli("exact", "slab-flux", "--at", points).out.splitlines()
    path = write("\n0,".join([f"time,{header}", *rows]), "job/slab-flux/results/a.csv")
    done = inline_cli("grade", "slab-flux", path, "--tolerance", 1e-6)
    assert (done.code, "--time" in done.err) == (2, True)
    done = inline_cli("grade", "--batch", "job", "--tolerance", 1e-6, "--jobs", 1)
    assert (done.code, "1 pass" in done.out) == (0, True)
