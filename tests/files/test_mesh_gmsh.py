"""Gmsh files typed out here, and the rules on names and cells that all formats share."""

import struct

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.errors import InputError
from verify.files.meshes import read_mesh, write_gmsh
from verify.mesh.convert import triangulated, with_midpoints
from verify.mesh.grid import CORNERS, Grid
from verify.mesh.refine import refine

QUICK = settings(derandomize=True, deadline=None, max_examples=100, database=None)
POINT, LINE, TRIANGLE, QUAD, TETRA, HEXAHEDRON, PRISM = 15, 1, 2, 3, 4, 5, 6
LINE3, TRIANGLE6, QUAD8 = 8, 9, 16

# 4 5 6
# 1 2 3
STRIP = [(x, y, 0) for y in (0, 1) for x in (0, 1, 2)]
LEFT, RIGHT = (1, 2, 5, 4), (2, 3, 6, 5)
CUBE = [(x, y, z) for z in (0, 1) for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]]


def msh22(points, elements, names=()):
    """`elements` holds (type, physical tag, nodes), and `names` (dimension, tag, name)."""
    sections = {
        "PhysicalNames": [f'{d} {tag} "{name}"' for d, tag, name in names],
        "Nodes": [f"{i} {x} {y} {z}" for i, (x, y, z) in enumerate(points, 1)],
        "Elements": [
            f"{i} {kind} 2 {tag} 1 {' '.join(map(str, nodes))}"
            for i, (kind, tag, nodes) in enumerate(elements, 1)
        ],
    }
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for name, entries in sections.items():
        lines += [f"${name}", str(len(entries)), *entries, f"$End{name}"]
    return "\n".join(lines) + "\n"


# Sparse tags, a parametric block, a surface in two groups and a curve in none.
MSH41 = """$MeshFormat
4.1 0 8
$EndMeshFormat
$PhysicalNames
3
1 1 "hot side"
2 1 "steel"
2 2 "all"
$EndPhysicalNames
$Entities
0 2 2 0
1 0 0 0 0 1 0 1 -1 0
2 2 0 0 2 1 0 0 0
1 0 0 0 1 1 0 2 2 1 0
2 1 0 0 2 1 0 1 2 0
$EndEntities
$Nodes
2 6 10 60
1 1 1 2
40
10
0 1 0 1
0 0 0 0
2 1 0 4
20
30
50
60
1 0 0
2 0 0
1 1 0
2 1 0
$EndNodes
$Elements
4 4 1 4
1 1 1 1
1 10 40
1 2 1 1
2 30 60
2 1 3 1
3 10 20 50 40
2 2 3 1
4 20 30 60 50
$EndElements
"""
MSH22 = msh22(
    STRIP,
    [(LINE, 1, (1, 4)), (QUAD, 2, LEFT), (QUAD, 1, LEFT), (QUAD, 2, RIGHT)],
    [(1, 1, "hot side"), (2, 1, "steel"), (2, 2, "all")],
)


def binary22(order):
    nodes = b"".join(struct.pack(f"{order}i3d", i, *x) for i, x in enumerate(STRIP, 1))
    numbers = [LINE, 1, 2, 1, 1, 1, 1, 4, QUAD, 2, 2, 2, 1, 1, *LEFT, 3, 2, 1, *RIGHT]
    return b"".join(
        [
            b"$MeshFormat\n2.2 1 8\n" + struct.pack(f"{order}i", 1) + b"\n$EndMeshFormat\n",
            MSH22[MSH22.index("$PhysicalNames") : MSH22.index("$Nodes")].encode(),
            b"$Nodes\n6\n" + nodes + b"\n$EndNodes\n$Elements\n3\n",
            struct.pack(f"{order}{len(numbers)}i", *numbers) + b"\n$EndElements\n",
        ]
    )


FILES = {
    "2.2": MSH22.encode(),
    "4.1": MSH41.encode(),
    "little-endian": binary22("<"),
    "big-endian": binary22(">"),
    "windows": MSH41.replace("\n", "\r\n").encode("utf-16"),
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("gmsh") / "body.msh"

    def read(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_mesh(path)

    return read


def centres(grid):
    parts = {name: grid.corners[rows] for name, rows in grid.regions.items()}
    parts |= {f"boundary {name}": facets for name, facets in grid.boundaries.items()}
    return {name: sorted(grid.points[p].mean(axis=1).tolist()) for name, p in parts.items()}


def areas(grid):
    x, y = grid.points[grid.corners].T
    return (x * np.roll(y, -1, axis=0) - y * np.roll(x, -1, axis=0)).sum(axis=0) / 2


@pytest.mark.parametrize("name", FILES)
def test_every_flavour_gives_the_same_mesh(read, name):
    assert centres(read(FILES[name])) == {
        "steel": [[0.5, 0.5]],
        "all": [[1.5, 0.5]],
        "boundary hot side": [[0, 0.5]],
    }


def test_numbers_inner_curves_and_cells_in_no_group(read):
    elements = [(LINE, 7, (2, 5)), (LINE, 0, (1, 4)), (QUAD, 7, LEFT), (QUAD, 0, RIGHT)]
    grid = read(msh22([*STRIP, (9, 9, 9)], elements))
    assert centres(grid) == {"7": [[0.5, 0.5]], "body": [[1.5, 0.5]], "boundary 7": [[1, 0.5]]}
    assert grid.points.shape == (6, 2)


def test_cells_in_no_group_stay_out_of_a_group_called_body(read):
    grid = read(msh22(STRIP, [(QUAD, 1, LEFT), (QUAD, 0, RIGHT)], [(2, 1, "body")]))
    assert centres(grid) == {"body": [[0.5, 0.5]], "body_rest": [[1.5, 0.5]]}


def test_names_that_have_to_go_are_reported(read, caplog):
    elements = [(QUAD, 3, LEFT), (QUAD, 3, RIGHT), (QUAD, 1, LEFT), (QUAD, 2, RIGHT)]
    names = [(2, 3, "all"), (0, 4, "probe"), (1, 5, "unused")]
    grid = read(msh22(STRIP, [*elements, (POINT, 4, (1,))], names))
    assert (len(grid.cells), list(grid.regions)) == (2, ["1", "2"])
    assert "group 'all' is left out: its cells are all in '1', '2'" in caplog.text
    assert "the points of group 'probe' are left out" in caplog.text
    assert "group 'unused' is left out" in caplog.text


def test_pieces_that_do_not_touch_are_reported(read, caplog):
    read(msh22([*STRIP, STRIP[1], STRIP[4]], [(QUAD, 1, LEFT), (QUAD, 1, (7, 3, 6, 8))]))
    assert "2 pieces that share no node" in caplog.text


def test_a_mesh_in_the_xz_plane_keeps_its_shape(read, caplog):
    grid = read(msh22([(x, 5, 3 * y) for x, y, _ in STRIP], [(QUAD, 1, LEFT)]))
    assert areas(grid) == pytest.approx([3])
    assert "(x, z) is read as (x, y)" in caplog.text


def test_a_second_order_line_along_y(read):
    points = [(0, 2, 0), (0, 4, 0), (0, 3, 0)]
    grid = read(msh22(points, [(POINT, 1, (2,)), (LINE3, 1, (2, 1, 3))]))
    assert grid.points[grid.cells].tolist() == [[[2], [4]]]
    assert centres(grid)["boundary 1"] == [[4]]


def test_mixed_cells_are_split_and_clockwise_ones_turned(read):
    elements = [(QUAD, 1, LEFT[::-1]), (TRIANGLE, 2, (2, 3, 6)), (TRIANGLE, 2, (2, 5, 6))]
    grid = read(msh22(STRIP, elements))
    assert areas(grid) == pytest.approx([0.5] * 4)
    assert grid.points[grid.cells[grid.regions["1"]], 0].max() == 1


def test_quad8_gains_its_centre_and_splits_beside_triangle6(read):
    plane = [(0, 0), (2, 0), (2, 2), (0, 2), (1, -0.2), (2, 1), (1, 2), (0, 1)]
    points = [(x, y, 0) for x, y in [*plane, (4, 0), (3, 0), (3, 1)]]
    quad = (QUAD8, 1, range(1, 9))
    alone = read(msh22(points, [quad, (QUAD8, 2, range(1, 9))]))
    assert (alone.kind, len(alone.points)) == ("quad9", 9)
    assert alone.points[alone.cells[0, 8]] == pytest.approx([1, 0.9])
    mixed = read(msh22(points, [quad, (TRIANGLE6, 2, (2, 9, 3, 10, 11, 6)), (LINE3, 3, (1, 2, 5))]))
    assert (mixed.kind, len(mixed.points)) == ("triangle6", 12)
    assert areas(mixed) == pytest.approx([2, 2, 2])
    assert centres(mixed)["boundary 3"] == [[1, 0]]


HALVES = [(1, 2, 5), (1, 5, 4), (2, 3, 6)]
CROSSED = [(TRIANGLE, tag, HALVES[i]) for tag, i in [(1, 0), (1, 1), (2, 1), (2, 2)]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (msh22(STRIP, CROSSED), "groups '1' and '2' share 1 .* ambiguous"),
        (msh22(STRIP, [(QUAD, 1, LEFT), (TRIANGLE, 1, (1, 2, 3))]), "element 2 .* flat"),
        (msh22(STRIP, [(QUAD, 1, (1, 2, 5, 5))]), "element 1 .* repeats a node"),
        (msh22(STRIP, [(QUAD, 1, (1, 3, 4, 5))]), "element 1 .* twisted"),
        (msh22(STRIP, [(TRIANGLE, 1, (1, 2, 4)), (TRIANGLE, 1, (2, 1, 5))]), "overlaps"),
        (msh22(STRIP, [(LINE, 1, (1, 3)), (LINE, 1, (3, 2))]), "overlaps"),
        (msh22(CUBE, [(TETRA, 1, (1, 2, 3, 5)), (TETRA, 1, (2, 1, 3, 7))]), "overlaps"),
        (msh22(STRIP, [(QUAD, 1, LEFT), (LINE, 2, (1, 5))]), "boundary '2' are not sides"),
        (msh22(STRIP, [(QUAD, 1, (1, 2, 5, 9))]), "node 9, which is not defined"),
        (msh22(STRIP, [(LINE, 1, (1, 2)), (LINE, 1, (2, 5))]), "Physical Surface"),
        (msh22(CUBE, [(TRIANGLE, 1, (1, 2, 7))]), "coordinate plane"),
        (msh22(CUBE, [(PRISM, 1, (1, 2, 3, 5, 6, 7))]), "prism"),
        (msh22(CUBE, [(TETRA, 1, (1, 2, 3, 5)), (HEXAHEDRON, 1, range(1, 9))]), "one shape"),
        (msh22(STRIP, [(QUAD, 1, LEFT), (TRIANGLE6, 1, range(1, 7))]), "one order"),
        (msh22([("nan", 0, 0), *STRIP[1:]], [(QUAD, 1, LEFT)]), "NaN"),
        (msh22(STRIP, []), "no cells"),
        (MSH22.replace("\n2 1 0 0\n", "\n1 1 0 0\n"), "node 1 is defined twice"),
        (MSH22.replace("$Elements\n4", "$Elements\n5"), "do not match its own counts"),
        (MSH41.replace("4.1 0 8", "4 0 8"), "format 4 is not supported"),
        (MSH41[:-30], r"cut short: \$Elements"),
        ('(0 "Fluent")\n', "not a Gmsh"),
        ("", "empty"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_refusals_name_the_file_and_the_cause(read, capsys, content, message):
    with pytest.raises(InputError, match=rf"body\.msh.*{message}"):
        read(content)
    assert capsys.readouterr().out == ""


def test_missing_and_foreign_files(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_mesh(tmp_path / "absent.msh")
    (tmp_path / "body.stl").write_text("solid")
    with pytest.raises(InputError, match=r"\.msh, \.inp, \.vtu"):
        read_mesh(tmp_path / "body.stl")


@QUICK
@given(st.sampled_from(list(FILES.values())), st.floats(0, 1))
def test_a_file_cut_anywhere_is_refused(read, content, fraction):
    with pytest.raises(InputError):
        read(content[: int(fraction * (len(content) - 6))])


@QUICK
@given(st.sampled_from(list(FILES.values())), st.integers(0, 999), st.binary(max_size=3))
def test_a_damaged_file_is_refused_or_gives_a_sound_mesh(read, content, at, damage):
    at %= len(content)
    try:
        grid = read(content[:at] + damage + content[at + 1 :])
    except InputError as error:
        assert "body.msh" in str(error)
    else:
        assert sorted(np.concatenate(list(grid.regions.values()))) == [0, 1]
        assert areas(grid).min() > 0


def box(kind):
    """The unit box, numbered inside out, with the side x = 0 under two names."""
    dimension = {"l": 1, "q": 2, "h": 3}.get(kind[0], 2 if kind.startswith("tri") else 3)
    points = np.array(CUBE, dtype=float)[: 2**dimension, :dimension]
    cell = [[1, 0], [3, 2, 1, 0], [4, 5, 6, 7, 0, 1, 2, 3]][dimension - 1]
    side = np.array([[[0], [0, 3], [0, 3, 7, 4]][dimension - 1]])
    shape = ["line", "quad", "hexahedron"][dimension - 1]
    grid = refine(Grid(shape, points / 3, np.array([cell]), {}, {"hot side": side, "x": side}), {})
    regions = {"Stähl": np.array([0]), "foam": np.arange(1, len(grid.cells))}
    grid = Grid(shape, grid.points, grid.cells, regions, grid.boundaries)
    grid = triangulated(grid) if kind.startswith("t") else grid
    return grid if grid.kind == kind else with_midpoints(grid, {})


@pytest.mark.parametrize("kind", CORNERS)
def test_written_files_read_back_exactly(tmp_path, kind):
    grid, path = box(kind), tmp_path / "box.msh"
    write_gmsh(grid, path)
    again, theirs = read_mesh(path), meshio.read(path, "gmsh")
    assert np.array_equal(again.points, grid.points)
    assert again.kind == kind
    for name, places in centres(grid).items():
        assert np.sum(centres(again)[name], axis=0) == pytest.approx(np.sum(places, axis=0))
    assert set(theirs.field_data) == {"Stähl", "foam", "hot side", "x"}
    assert np.array_equal(theirs.cells_dict[kind], again.cells)


@pytest.mark.parametrize("name", ['6" pipe', "two\nlines", "", "x" * 128])
def test_names_that_gmsh_cannot_hold_are_refused(tmp_path, name):
    grid = Grid("line", np.array([[0.0], [1.0]]), np.array([[0, 1]]), {name: np.array([0])}, {})
    with pytest.raises(InputError, match="cannot hold the name"):
        write_gmsh(grid, tmp_path / "bar.msh")


@pytest.fixture
def gmsh():
    gmsh = pytest.importorskip("gmsh", exc_type=(ImportError, OSError))
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield gmsh
    gmsh.finalize()


@pytest.mark.parametrize("kind", CORNERS)
def test_gmsh_opens_written_files(gmsh, tmp_path, kind):
    grid = box(kind)
    write_gmsh(grid, tmp_path / "box.msh")
    gmsh.open(str(tmp_path / "box.msh"))
    sizes = {}
    for dimension, tag in gmsh.model.getPhysicalGroups():
        entities = gmsh.model.getEntitiesForPhysicalGroup(dimension, tag)
        elements = [gmsh.model.mesh.getElements(dimension, e)[1][0] for e in entities]
        sizes[gmsh.model.getPhysicalName(dimension, tag)] = sum(map(len, elements))
    assert sizes == {name: len(rows) for name, rows in (grid.regions | grid.boundaries).items()}
    (number,) = gmsh.model.mesh.getElementTypes(grid.dimension)
    at, weights = gmsh.model.mesh.getIntegrationPoints(number, "Gauss4")
    jacobians = gmsh.model.mesh.getJacobians(number, at)[0].reshape(-1, 3, 3)
    signed = np.linalg.det(jacobians[:, : grid.dimension, : grid.dimension])
    assert signed.min() > 0
    assert (signed.reshape(-1, len(weights)) @ weights).sum() == pytest.approx(3.0**-grid.dimension)


@pytest.mark.parametrize(
    ("suffix", "version", "binary"),
    [("msh", 2.2, 0), ("msh", 2.2, 1), ("msh", 4.1, 0), ("msh", 4.1, 1), ("inp", 4.1, 0)],
)
@pytest.mark.parametrize("kind", ["tetra10", "hexahedron"])
def test_second_order_bricks_from_gmsh(gmsh, tmp_path, kind, suffix, version, binary):
    gmsh.model.occ.addBox(0, 0, 0, 1, 2, 3)
    gmsh.model.occ.synchronize()
    for dimension, name in [(3, "steel"), (2, "hot")]:
        gmsh.model.addPhysicalGroup(dimension, [1], tag=1, name=name)
    options = {"MeshSizeMin": 1, "ElementOrder": 2, "MshFileVersion": version, "Binary": binary}
    options |= {"SaveAll": version > 4 and suffix == "msh", "SecondOrderIncomplete": not binary}
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    if kind == "hexahedron":
        gmsh.model.mesh.setTransfiniteAutomatic()
    gmsh.model.mesh.generate(3)
    gmsh.write(str(tmp_path / f"brick.{suffix}"))
    grid = read_mesh(tmp_path / f"brick.{suffix}")
    assert (grid.kind, list(grid.regions), list(grid.boundaries)) == (kind, ["steel"], ["hot"])
    assert len(grid.cells) == len(gmsh.model.mesh.getElements(3)[1][0])
    assert grid.points[grid.boundaries["hot"], 0] == pytest.approx(0)
    if kind == "tetra10":
        x = grid.points[grid.cells]
        assert x[:, 8] == pytest.approx((x[:, 1] + x[:, 3]) / 2)


def test_curved_hexahedra_are_not_flattened(gmsh, tmp_path):
    gmsh.model.occ.addCylinder(0, 0, 0, 0, 0, 1, 1)
    gmsh.model.occ.synchronize()
    for name, value in {"MeshSizeMin": 1, "SubdivisionAlgorithm": 2, "ElementOrder": 2}.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.model.mesh.generate(3)
    gmsh.write(str(tmp_path / "rod.msh"))
    with pytest.raises(InputError, match="curved second-order hexahedra"):
        read_mesh(tmp_path / "rod.msh")
