"""Whatever is done to a file, only a sound reading or an InputError comes out.

MUTANTS=3000 pytest tests/files/test_fuzz.py tries that many of each file, in place of 30.
"""

import os
import random
import re
import runpy
from pathlib import Path

import meshio
import numpy as np
import pytest
from small_files import FIELDS, MESHES, TABLES, write_all

from verify.errors import InputError
from verify.files.meshes import read_mesh
from verify.files.probe import Probe
from verify.files.results import read_result
from verify.files.results.history import read_history
from verify.report import render_grids
from verify.report.store import load_results
from verify.study.grid_study import judge_grids
from verify.tables.grid_table import read_grid_table

pytestmark = pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")
HERE = Path(__file__).parent
MUTANTS = int(os.environ.get("MUTANTS", 30))
JUNK = [b"", b"0", b"-1", b"1e999", b"1e300", b"nan", b"99999999", b"9" * 30, b"0.5", b"x", b'"']
JUNK += [b"\n", b" ", b",", b"\xff\xff\xff\x7f", b"\0", b"(", b"<", b"$", b"*"]
SERIES = [
    "classic.e",
    "text2.msh",
    "text4.msh",
    "binary2.msh",
    "binary4.msh",
    "text.frd",
    "binary.frd",
]
PACKED = {"zlib.vtu": {}, "binary.vtk": {}, "base64.vtu": {"compression": None}}
OTHERS = {
    "grids.csv": "level,h,cells,T (K),L2 error,rate\n0,.4,25,351.6,4e-2,-\n1,.2,100,350.4,1e-2,2\n"
    "2,.1,400,350.1,2.5e-3,2\n",
    "grouped.txt": "n cells  L2\n0 16 4e-2 - -\n1 64 1e-2 4 2\n2 256 2.5e-3 4 2\n",
    "probes": "# Probe 0 (0.08 0 0)\n# Time\n16 300.5\n32 301.25\n",
    "sections.txt": "% Dimension: 0\n% X\n0.08\n% T (K) @ t=1\n300.5\n% T (K) @ t=2\n301.25\n",
    "devc.csv": 's,kW/m2,C\nTime,"flux","TC"\n16.0, 2.5, 300.5\n32.0, 3.5, 301.25\n',
    "report.out": '"TC"\n("Time Step" "TC" "flow-time")\n1 300.5 16\n2 301.25 32\n',
}
APPENDED = {"raw.vtu": ("raw", ""), "lzma.vtu": ("base64", "LZMA")}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = write_all(tmp_path_factory.mktemp("fuzz"))
    writers = runpy.run_path(str(HERE / "test_results_series.py"))["WRITERS"]
    for name in SERIES:
        writers[name](folder / name, [[300, 301, 311, 310]])
    points = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], float)
    mesh = meshio.Mesh(points, [("quad", [(0, 1, 2, 3)])], {"T": [300.0, 301, 311, 310]})
    for name, options in PACKED.items():
        mesh.write(folder / name, **options)
    vtk = runpy.run_path(str(HERE / "test_results_vtk.py"))
    for name, form in APPENDED.items():
        writer = vtk["Writer"](*form)
        writer.write(folder / name, writer.piece(nodal={"T": [300, 301, 311, 310]}))
    (folder / "cae.inp").write_text(runpy.run_path(str(HERE / "test_mesh_abaqus.py"))["WALL"])
    for name, text in OTHERS.items():
        (folder / name).write_text(text)
    (folder / "results.json").write_bytes((HERE.parent / "released/grade.json").read_bytes())
    return folder


def mutant(data, draw):
    """With one word or a few bytes replaced, or one line lost or repeated."""
    pattern = draw.choice([rb"[\w.+-]+", rb"\d+", rb"(?s).{1,3}", rb".*\n|.+"])
    part = draw.choice(list(re.finditer(pattern, data)) or [re.match(b"", data)])
    new = draw.choice([*JUNK, 2 * part[0], draw.randbytes(len(part[0]))])
    return data[: part.start()] + new + data[part.end() :]


def readings(path, read):
    """Each damaged copy that is read at all, with whether it was only cut short."""
    data, draw = path.read_bytes(), random.Random(path.name)
    copy = path.with_name(f"damaged-{path.name}")
    if path.name == "freefem.sol":
        copy.with_suffix(".mesh").write_bytes(path.with_suffix(".mesh").read_bytes())
    cuts = draw.sample(range(len(data)), min(MUTANTS // 2, len(data)))
    damaged = [(True, data[:cut]) for cut in cuts]
    for is_cut, content in damaged + [(False, mutant(data, draw)) for _ in range(MUTANTS)]:
        copy.write_bytes(content)
        try:
            yield is_cut, read(copy), content
        except InputError as error:
            assert str(path.parent) in str(error) or copy.name in str(error), content
        except Exception as error:
            error.add_note(repr(content[:3000]))
            raise


@pytest.mark.parametrize("name", [*TABLES, *FIELDS, *SERIES, *PACKED, *APPENDED])
def test_results(folder, name):
    whole = read_result(folder / name)
    for is_cut, snapshot, content in readings(folder / name, read_result):
        assert np.isfinite(snapshot.values).all() and np.isfinite(snapshot.positions).all(), content
        assert snapshot.positions.shape == (len(snapshot.values), len(snapshot.coordinates))
        if is_cut:  # a table that ends within its last number cannot be told from a whole one
            count = len(snapshot.values) - 1 if name in TABLES else len(whole.values)
            assert snapshot.values[:count].tolist() == whole.values[:count].tolist(), content
            assert snapshot.positions[:count].tolist() == whole.positions[:count].tolist(), content


@pytest.mark.parametrize(
    "name", [*MESHES, "cae.inp", "a.vtm", "a.vti", "side.vtk", "getdp.pos", "classic.e", "text.frd"]
)
def test_meshes(folder, name):
    whole = read_mesh(folder / name)
    for is_cut, grid, content in readings(folder / name, read_mesh):
        assert np.isfinite(grid.points).all(), content
        assert sorted(np.concatenate([*grid.regions.values()])) == [*range(len(grid.cells))], (
            content
        )
        if is_cut and not name.endswith(".inp"):  # which has no end mark
            assert grid.points[grid.cells].tolist() == whole.points[whole.cells].tolist(), content


@pytest.mark.parametrize("name", ["grids.csv", "grouped.txt"])
def test_grid_studies(folder, name):
    def read(path):
        return judge_grids(read_grid_table(path, dimension=2), 2)

    assert [series.found.order for series in read(folder / name).series][-1] == pytest.approx(2)
    for _, study, content in readings(folder / name, read):
        for found in (series.found for series in study.series):
            assert (found.uncertainty is None) == (found.convergence == "divergent"), content
            assert np.isfinite([found.order or 0, found.uncertainty or 0]).all(), content
        assert b"<svg" in render_grids(study)["figures/gci/quantity-1.svg"], content


@pytest.mark.parametrize("name", ["probes", "sections.txt", "devc.csv", "report.out"])
def test_histories(folder, name):
    def read(path):
        probes = [Probe("TC", (0.08,))] if "TC" in OTHERS[name] else []
        return read_history(path, None, probes)

    assert read(folder / name).snapshot.values.tolist() == [300.5, 301.25]
    for _, history, content in readings(folder / name, read):
        assert np.isfinite(history.snapshot.values).all(), content
        assert history.moments.shape == history.snapshot.values.shape, content


def test_stored_results(folder):
    whole = load_results(folder / "results.json")
    for is_cut, run, _ in readings(folder / "results.json", load_results):
        assert not is_cut or run.verdict == whole.verdict
