"""A small file never takes much memory or time, and the refusal names it."""

import json
import os
import subprocess
import sys

import openpyxl
import pytest
from small_files import FIELDS, LEGACY, MESHES

# With 200 MB to spare. The limit on processor time only ends a test that would never return.
UNDER_A_CAP = """
import contextlib, io, json, resource, sys
from verify import InputError, shapes
from verify.cli import main
from verify.workers.pool import limit_memory

def outcome(words):
    with contextlib.redirect_stderr(io.StringIO()) as said, contextlib.redirect_stdout(said):
        try:
            shapes.from_files(words[1]) if words[0] == "mesh" else main(words)
        except InputError as error:
            return 2, str(error)
        except SystemExit as stop:
            return stop.code, said.getvalue()

outcome(["grade", "pin-fin", "absent.csv", "--tolerance", "1"])
import openpyxl, scipy.optimize
limit_memory(200_000_000)
resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
print(json.dumps({name: outcome(words) for name, words in json.loads(sys.argv[1]).items()}))
"""
GRID = LEGACY.format("ASCII", "STRUCTURED_POINTS") + "DIMENSIONS 320 320 320\n"
RULER = "320 float\n" + 320 * "1 " + "\n"
TWICE = '<VTKFile type="vtkMultiBlockDataSet"><a file="{0}.vtm"/><a file="{0}.vtm"/></VTKFile>'
NO_VALUES = "320 × 320 × 320 points, and holds no values"
# name: (command, content, what the refusal says)
HOSTILE = {
    "points.vtk": ("grade", GRID + "ORIGIN 0 0 0\nSPACING 1 1 1\n", NO_VALUES),
    "mesh.vtk": ("mesh", GRID + "POINTS 1 float\n0 0 0\n", NO_VALUES),
    "rulers.vtk": ("grade", GRID + "".join(f"{a}_COORDINATES {RULER}" for a in "XYZ"), NO_VALUES),
    "image.vti": (
        "grade",
        '<VTKFile type="ImageData"><ImageData><Piece Extent="1 320 1 320 1 320"/></ImageData></VTKFile>',
        NO_VALUES,
    ),
    "grid.xdmf": ("grade", FIELDS["a.xdmf"].replace('"2 2"', '"5000 5000"'), "holds no values"),
    "deep.xdmf": ("grade", f"<Xdmf>{3000 * '<Grid>'}{3000 * '</Grid>'}</Xdmf>", "deep"),
    "deep.vtm": ("mesh", f"<VTKFile>{3000 * '<Block>'}{3000 * '</Block>'}</VTKFile>", "deep"),
    "0.vtm": ("grade", TWICE.format(1), "listed twice"),
    "0.inp": ("mesh", 2 * "*Include, input=1.inp\n", "over 1000 files"),
    "deep.series": ("grade", '{"a":' + 100_000 * "[", "deep|cut short"),
    "quote.dat": ("grade", '"Plate, run 3\nx y T\n' + 40_000 * "0.1 0.2 25.0\n", "line 1: a quot"),
    "junk.msh": ("mesh", MESHES["netgen.msh"].replace("2.000000", 50_000 * "x"), "not supported"),
    "words.dat": ("gci", '"Plate, run 3\n' + 40_000 * "coarse 0.2 25.0\n", "line 1: a quot"),
    "bracket.csv": ("gci", "T (" + 50_000 * "a," + "\n1,2\n", "no size column"),
    "set.inp": ("mesh", MESHES["ring.inp"] + "*Nset, nset=a, generate\n1, 49000000\n", "generate"),
    "doubled.inp": (
        "mesh",
        MESHES["ring.inp"] + "*Nset, nset=a\n1\n" + 40 * "*Nset, nset=a\n1, a\n",
        "far more members",
    ),
    "far.xlsx": ("gci", "", "limit of 10,000,000 cells"),
    "huge.json": ("report", "", "over the limit of 500 MB"),
    "large.json": ("report", "", "more memory than there is"),
    "large.vtu": ("grade", "", "more memory than there is"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("the cap on memory needs Linux")
    folder = tmp_path_factory.mktemp("limits")
    (folder / "grids.csv").write_text("h,T\n4,26\n2,14\n1,11\n")
    commands = {"grids.csv": ["gci", "grids.csv"]}
    for name, (command, content, _) in HOSTILE.items():
        (folder / name).write_text(content)
        graded = ["grade", "pin-fin", name, "--tolerance", "1"]
        commands[name] = graded if command == "grade" else [command, name]
    for name, size in [("huge.json", 3e9), ("large.json", 4e8), ("large.vtu", 1e9)]:
        os.truncate(folder / name, int(size))  # holes, which take no room on the disk
    for level in range(1, 40):  # each names the next twice
        (folder / f"{level}.vtm").write_text(TWICE.format(level + 1))
        (folder / f"{level}.inp").write_text(2 * f"*Include, input={level + 1}.inp\n")
    (folder / "40.vtm").write_text(FIELDS["a.vtu"])
    (folder / "40.inp").write_text("*Node\n1, 0, 0\n")
    book = openpyxl.Workbook()
    for row in range(1, 700):
        book.active.cell(row, 16384 if row == 1 else 1, 1.0)
    book.save(folder / "far.xlsx")
    done = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP, json.dumps(commands)],
        cwd=folder,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("name", HOSTILE)
def test_a_refusal_names_the_file_and_the_cause(outcomes, name):
    status, message = outcomes[name]
    assert status == 2
    assert name in message
    assert len(message) < 2000
    assert any(cause in message for cause in HOSTILE[name][2].split("|")), message


def test_a_short_table_needs_little_memory(outcomes):
    status, message = outcomes["grids.csv"]
    assert status == 0
    assert "observed order  2.000" in message
