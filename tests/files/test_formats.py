"""Every form of result and mesh gives what it holds, and one that is not read is named."""

import meshio
import numpy as np
import pytest
from small_files import FIELDS, LEGACY, MESHES, TABLES, array, cells, vtk_xml, write_all

from verify import FixedTemperature, Material, Problem, shapes, solve
from verify.errors import InputError
from verify.files.meshes import read_mesh
from verify.files.results import read_as_of, read_result, sizes_and_centroids

pytestmark = pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")
SQUARE = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], float)
HALVES = {"1": [[2 / 3, 1 / 3]], "2": [[1 / 3, 2 / 3]]}, {"7": [[0.5, 0]]}


@pytest.fixture
def folder(tmp_path):
    return write_all(tmp_path)


def middles(grid):
    """Of each cell by region, and of each facet by boundary."""
    regions = {name: grid.corners[rows] for name, rows in grid.regions.items()}
    return tuple(
        {name: grid.points[nodes].mean(axis=1).tolist() for name, nodes in parts.items()}
        for parts in (regions, grid.boundaries)
    )


@pytest.mark.parametrize("name", TABLES | FIELDS)
def test_each_result_holds_the_field(folder, name):
    snapshot = read_result(folder / name)
    x, y, *_ = *snapshot.positions.T, 0
    assert len(snapshot.values) > 1
    assert snapshot.values == pytest.approx(300 + x + 10 * y, abs=1e-12)


@pytest.mark.parametrize("name", sorted(FIELDS.keys() - {"edge.vtp"}))
def test_each_field_covers_the_square_and_is_a_mesh(folder, name):
    mesh = read_result(folder / name).mesh
    assert (len(mesh.points), sizes_and_centroids(mesh)[0].sum()) == (4, pytest.approx(1))
    grid = read_mesh(folder / name.replace(".sol", ".mesh"))
    assert {*map(tuple, grid.points[grid.corners.ravel()])} == {(0, 0), (1, 0), (1, 1), (0, 1)}


@pytest.mark.parametrize("name", ["abaqus.rpt", "abaqus.csv", "a.vtm.series", "getdp.pos"])
def test_the_stated_time_is_kept(folder, name):
    assert read_result(folder / name).time == 2


def test_an_earlier_step_of_a_view(folder):
    assert read_result(folder / "getdp.pos", time=1).values.tolist() == [300] * 4


def test_a_polyline_is_its_segments_which_share_its_cell_data(folder):
    body = f"<CellData>{array('u', '5 7')}</CellData>"
    body += f"<Points>{array('P', '0 0 0 1 0 0 2 0 0 4 0 0', width=3)}</Points>"
    body += cells("Lines", "0 1 2 2 3", "3 5")
    (folder / "a.vtp").write_text(vtk_xml("PolyData", 'NumberOfPoints="4" NumberOfLines="2"', body))
    snapshot = read_result(folder / "a.vtp", "u")
    assert snapshot.positions[:, 0].tolist() == [0.5, 1.5, 3]
    assert snapshot.values.tolist() == [5, 5, 7]


def test_samples_that_missed_the_body_are_left_out(folder):
    mask = array("vtkValidPointMask", "1 1 1 0", "Int8")
    path = folder / "edge.vtp"
    path.write_text(path.read_text().replace("</PointData>", f"{mask}</PointData>"))
    assert read_result(path).values.tolist() == [300, 301]


def test_a_time_of_zero_may_mean_none(folder):
    snapshot = read_as_of(folder / "getdp.msh", None, 20, None)
    assert (snapshot.time, snapshot.values.max()) == (None, 311)
    assert "taken to mean none" in snapshot.notes[-1]
    with pytest.raises(InputError, match="no record at time 20"):
        read_as_of(folder / "getdp.pos", None, 20, None)


@pytest.mark.parametrize("name", MESHES)
def test_each_mesh_keeps_its_numbered_parts(folder, name):
    assert middles(read_mesh(folder / name)) == HALVES


@pytest.mark.parametrize("name", ["side.vtk", "side-binary.vtk"])
def test_materials_saved_as_colours_keep_their_number(folder, name):
    assert list(read_mesh(folder / name).regions) == ["3"]


def test_the_blocks_of_a_multiblock_file_name_its_parts(folder):
    expected = {"steel": [[0.5, 0.5]]}, {"hot": [[0.5, 0], [1, 0.5]]}
    assert middles(read_mesh(folder / "a.vtm.series")) == expected


def test_a_lone_entity_is_the_body_and_a_stray_curve_is_left_out(folder, caplog):
    text = MESHES["entities.msh"].replace("4 2 2 0 2", "4 2 2 0 1").replace("7 1 2", "7 2 4")
    (folder / "a.msh").write_text(text)
    grid = read_mesh(folder / "a.msh")
    assert (list(grid.regions), grid.boundaries) == (["body"], {})
    assert "boundary '7' are not sides of any cell, so it is left out" in caplog.text


def test_the_groups_of_a_med_file(tmp_path):
    blocks = [("triangle", [(0, 1, 2), (0, 2, 3)]), ("line", [(0, 1)])]
    mesh = meshio.Mesh(SQUARE, blocks, cell_data={"cell_tags": [[-1, -2], [-3]]})
    mesh.cell_tags = {-1: ["1"], -2: ["2"], -3: ["7"]}
    mesh.write(tmp_path / "a.med")
    assert middles(read_mesh(tmp_path / "a.med")) == HALVES


def test_a_family_of_a_med_file_may_be_in_no_group(tmp_path):
    h5py = pytest.importorskip("h5py")
    mesh = meshio.Mesh(
        SQUARE, [("triangle", [(0, 1, 2), (0, 2, 3)])], cell_data={"cell_tags": [[-1, -2]]}
    )
    mesh.cell_tags = {-1: ["steel"], -2: ["other"]}
    mesh.write(tmp_path / "a.med")
    with h5py.File(tmp_path / "a.med", "r+") as file:
        del file["FAS/mesh/ELEME/FAM_-2_other/GRO"]
    before = (tmp_path / "a.med").read_bytes()
    regions, _ = middles(read_mesh(tmp_path / "a.med"))
    assert regions == {"steel": [[2 / 3, 1 / 3]], "body": [[1 / 3, 2 / 3]]}
    assert (tmp_path / "a.med").read_bytes() == before


@pytest.mark.parametrize("suffix", ["bdf", "med", "mesh", "vtk"])
def test_a_second_order_ball_as_gmsh_writes_it(tmp_path, suffix):
    gmsh = pytest.importorskip("gmsh", exc_type=(ImportError, OSError))
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.MeshSizeMin", 0.7)
        gmsh.option.setNumber("Mesh.BdfFieldFormat", 2)  # long fields, continued without a mark
        gmsh.model.occ.addSphere(0, 0, 0, 1)
        gmsh.model.occ.synchronize()
        gmsh.model.addPhysicalGroup(3, [1])
        gmsh.model.mesh.generate(3)
        gmsh.model.mesh.setOrder(2)
        gmsh.write(str(tmp_path / f"a.{suffix}"))
    finally:
        gmsh.finalize()
    grid = read_mesh(tmp_path / f"a.{suffix}")
    nodes = grid.points[grid.cells]
    edges = nodes[:, [(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)]]  # in VTK's order
    assert np.linalg.norm(nodes[:, 4:] - edges.mean(axis=2), axis=2).max() < 0.15


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("GRID,2,,", "GRID,2,5,", "coordinate system"),
        ("CTRIA3", "CTRAX3", "CTRAX3 cards"),
        ("ENDDATA", "INCLUDE 'more.bdf'\nENDDATA", "INCLUDE cards"),
    ],
)
def test_nastran_cards_that_would_be_misread(tmp_path, old, new, cause):
    (tmp_path / "a.bdf").write_text(MESHES["a.bdf"].replace(old, new))
    with pytest.raises(InputError, match=cause):
        read_mesh(tmp_path / "a.bdf")


@pytest.mark.parametrize(
    ("element", "points", "sides"),
    [
        ("QUAD4", SQUARE[:, :2], [(0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5)]),
        ("TETRA", 3 * np.eye(4, 3, k=-1), [(1, 0, 1), (1, 1, 1), (0, 1, 1), (1, 1, 0)]),
        (
            "HEX8",
            2 * np.vstack([SQUARE, SQUARE + np.array([0, 0, 1])]),
            [(1, 0, 1), (2, 1, 1), (1, 2, 1), (0, 1, 1), (1, 1, 0), (1, 1, 2)],
        ),
    ],
)
def test_the_blocks_and_side_sets_of_exodus(tmp_path, element, points, sides):
    from scipy.io import netcdf_file

    with netcdf_file(tmp_path / "a.e", "w") as file:

        def put(name, values, kind="i"):
            axes = [f"{name}_{i}" for i in range(np.ndim(values))]
            for axis, size in zip(axes, np.shape(values), strict=True):
                file.createDimension(axis, size)
            file.createVariable(name, kind, axes)[:] = values

        put("coord", points.T, "d")
        put("connect1", [1 + np.arange(len(points))])
        file.variables["connect1"].elem_type = element
        put("eb_names", np.array([b"steel"], "S8").view("S1")[None], "c")
        put("ss_prop1", 10 * np.arange(1, len(sides) + 1))
        for side in range(1, len(sides) + 1):
            put(f"elem_ss{side}", [1])
            put(f"side_ss{side}", [side])
    regions, boundaries = middles(read_mesh(tmp_path / "a.e"))
    assert list(regions) == ["steel"]
    assert boundaries == {f"{10 * n}": [list(middle)] for n, middle in enumerate(sides, start=1)}


def test_only_the_shells_of_an_exodus_file_count_their_faces_as_sides(tmp_path):
    from scipy.io import netcdf_file

    variables = {
        "coord": np.array([[0.0, 2, 2, 0, 4, 4], [0, 0, 2, 2, 0, 2]]),
        "connect1": np.array([[1, 2, 3, 4]], "i"),
        "connect2": np.array([[2, 5, 6, 3]], "i"),
        "elem_ss1": np.array([1, 2], "i"),
        "side_ss1": np.array([3, 5], "i"),  # the top of each
    }
    with netcdf_file(tmp_path / "a.e", "w") as file:
        for name, values in variables.items():
            axes = [f"{name}_{i}" for i in range(values.ndim)]
            for axis, size in zip(axes, values.shape, strict=True):
                file.createDimension(axis, size)
            file.createVariable(name, values.dtype, axes)[:] = values
        file.variables["connect1"].elem_type = "QUAD4"
        file.variables["connect2"].elem_type = "SHELL4"
    assert sorted(middles(read_mesh(tmp_path / "a.e"))[1]["1"]) == [[1, 2], [3, 2]]


RING = """*Node\n1, 0.1, 0\n2, 0.2, 0\n3, 0.2, 0.1\n4, 0.1, 0.1\n*Element, type={}\n1, 1, 2, 3, 4
*Nset, nset=bore\n1, 4\n*Nset, nset=skin\n2, 3\n"""


@pytest.mark.parametrize(
    ("element", "expected"),
    [("DCAX4", 400 - 100 * np.log2(1.5)), ("cax4t", 400 - 100 * np.log2(1.5)), ("DC2D4", 350)],
)
def test_a_deck_of_rings_is_a_body_of_revolution(tmp_path, caplog, element, expected):
    (tmp_path / "a.inp").write_text(RING.format(element))
    held = [FixedTemperature("bore", 400), FixedTemperature("skin", 300)]
    solution = solve(Problem(shapes.from_files(tmp_path / "a.inp"), Material(10), held))
    assert solution.temperature(0.15, 0.05) == pytest.approx(expected, abs=1e-3)
    assert ("axisymmetric=True" in caplog.text) == (expected != 350)


def test_rings_and_plane_elements_do_not_mix(folder):
    with pytest.raises(InputError, match=r"ring\.inp has axisymmetric elements, and .*has not"):
        shapes.from_files(folder / "ring.inp", folder / "format1.msh")
    (folder / "a.inp").write_text(MESHES["ring.inp"].replace("DCAX3", "CPS3", 1))
    with pytest.raises(InputError, match="DCAX3 are axisymmetric and CPS3 are not"):
        read_mesh(folder / "a.inp")


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("a.unv", "x,T\n1,2\n", "I-DEAS.*gmsh FILE"),
        ("a.mphtxt", "x,T\n1,2\n", "COMSOL mesh.*Nastran"),
        ("a.odb", "x,T\n1,2\n", "Abaqus database.*Field Output"),
        ("a.dat", 'VARIABLES = "x" "T"\nZONE I=2\n0 1\n2 3\n', "Tecplot"),
        ("T", "FoamFile\n{\nversion 2.0;\n}\n2\n(\n1\n2\n)\n", "foamToVTK"),
        ("a.su2", "NDIME= 2\nNELEM= 1\n5 0 1 2\n", "meshio convert"),
        ("a.pos", "$PostFormat\n1.2 0 8\n", "old format"),
        ("a.series", FIELDS["a.vtm.series"], "lists 'a.vtm', and there is no such file"),
        ("a.txt", '{"x": [0, 1],\n"T": [2, 3]}', "JSON"),
        ("a.txt", FIELDS["a.vti"], "XML"),
        ("a.txt", FIELDS["side.vtk"], r"must end in \.vtk"),
        ("a.dat", "\n temperatures for set NALL and time  0.1E+01\n\n 1 3.0E+02\n", r"\.frd"),
        ("a.msh", "4 2 4\n0 0 1\n", "FreeFEM.*savemesh"),
        ("a.msh", '(0 "Grid")\n', "Fluent"),
        ("a.sol", FIELDS["freefem.sol"], r"a\.mesh, must lie beside it"),
        ("a.vtm", FIELDS["a.vtm"].replace("a.vtu", "a.vtm"), "lists itself"),
        (
            "a.vtk",
            LEGACY.format("ASCII", "POLYDATA") + "POINTS 1 float\n0 0 0junk\n",
            "not a number",
        ),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_what_is_not_read_is_named(tmp_path, name, content, advice):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=f"{name}: .*{advice}"):
        read_result(tmp_path / name)
