"""VTU, PVTU, PVD and legacy VTK files, written here from the formats' descriptions."""

import base64
import lzma
import zlib

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.errors import InputError
from verify.files.results import read_result, sizes_and_centroids

quick = settings(derandomize=True, deadline=None, max_examples=60, database=None)
temperatures = st.lists(st.floats(-1e6, 1e6), min_size=4, max_size=4)
SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
TRIANGLES = [(5, [0, 1, 2]), (5, [0, 2, 3])]
PACKERS = {"": None, "ZLib": zlib.compress, "LZMA": lambda data: lzma.compress(data, preset=0)}


class Writer:
    def __init__(self, form="ascii", packer="", header="UInt32", order="<", apart=True):
        self.form, self.packer, self.header, self.order = form, packer, header, order
        self.apart, self.appended = apart, b""

    def encode(self, data):
        sizes = [len(data)]
        if self.packer:
            blocks = [PACKERS[self.packer](data[i : i + 64]) for i in range(0, len(data), 64)]
            sizes, data = [len(blocks), 64, len(data) % 64, *map(len, blocks)], b"".join(blocks)
        head = np.array(sizes, np.dtype(self.header.lower()).newbyteorder(self.order)).tobytes()
        if self.form == "raw":
            return head + data
        return b"".join(map(base64.b64encode, [head, data] if self.apart else [head + data]))

    def array(self, name, values, kind="Float64"):
        values = np.array(values, np.dtype(kind.lower()).newbyteorder(self.order))
        width = values.shape[1] if values.ndim == 2 else 1
        tag = f'<DataArray Name="{name}" type="{kind}" NumberOfComponents="{width}" '
        if self.form == "ascii":
            return f'{tag}format="ascii">{" ".join(map(str, values.ravel()))}</DataArray>'
        if self.form == "binary":
            return f'{tag}format="binary">{self.encode(values.tobytes()).decode()}</DataArray>'
        offset = len(self.appended)
        self.appended += self.encode(values.tobytes())
        return f'{tag}format="appended" offset="{offset}"/>'

    def piece(self, points=SQUARE, cells=TRIANGLES, nodal=None, cellwise=None):
        fields = [
            "".join(self.array(name, values) for name, values in (data or {}).items())
            for data in (nodal, cellwise)
        ]
        return (
            f'<Piece NumberOfPoints="{len(points)}" NumberOfCells="{len(cells)}">'
            f"<PointData>{fields[0]}</PointData><CellData>{fields[1]}</CellData>"
            f"<Points>{self.array('P', points)}</Points><Cells>"
            + self.array("connectivity", [n for _, nodes in cells for n in nodes], "Int64")
            + self.array("offsets", np.cumsum([len(nodes) for _, nodes in cells]), "Int32")
            + self.array("types", [kind for kind, _ in cells], "UInt8")
            + "</Cells></Piece>"
        )

    def write(self, path, *pieces, version="2.2"):
        order = "LittleEndian" if self.order == "<" else "BigEndian"
        packer = f'compressor="vtk{self.packer}DataCompressor"' if self.packer else ""
        data = (
            f'<VTKFile type="UnstructuredGrid" version="{version}" byte_order="{order}" {packer} '
            f'header_type="{self.header}"><UnstructuredGrid>{"".join(pieces)}</UnstructuredGrid>'
        ).encode()
        if self.appended:
            data += f'<AppendedData encoding="{self.form}">\n_'.encode()
            data += self.appended + b"\n</AppendedData>"
        path.write_bytes(data + b"</VTKFile>")
        return path


writers = st.builds(
    Writer,
    st.sampled_from(["ascii", "binary", "raw", "base64"]),
    st.sampled_from(list(PACKERS)),
    st.sampled_from(["UInt32", "UInt64"]),
    st.sampled_from("<>"),
    st.booleans(),
)


def vtu(path, version="2.2", **piece):
    return Writer().write(path, Writer().piece(**piece), version=version)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("vtk")


@quick
@given(writers, temperatures)
def test_every_encoding_keeps_each_field_under_its_name(folder, writer, values):
    nodal = {"a": [1] * 4, "T": values, "b": [2] * 4}
    path = writer.write(folder / "a.vtu", writer.piece(nodal=nodal))
    for name, expected in nodal.items():
        assert read_result(path, name).values.tolist() == expected
    assert read_result(path).mesh.cells["triangle"].tolist() == [[0, 1, 2], [0, 2, 3]]


@quick
@given(writers, st.floats(0, 0.999))
def test_a_vtu_cut_anywhere_is_refused(folder, writer, share):
    path = writer.write(folder / "a.vtu", writer.piece(nodal={"T": [1, 2, 3, 4]}))
    path.write_bytes(path.read_bytes()[: int(share * (path.stat().st_size - 10))])
    with pytest.raises(InputError, match=r"a\.vtu.*(cut short|empty)"):
        read_result(path)


@quick
@given(writers, st.floats(0, 0.999), st.binary(min_size=1, max_size=2))
def test_a_damaged_vtu_is_refused_or_still_whole(folder, writer, share, junk):
    path = writer.write(folder / "a.vtu", writer.piece(nodal={"T": [1, 2, 3, 4]}))
    data, at = path.read_bytes(), int(share * path.stat().st_size)
    path.write_bytes(data[:at] + junk + data[at + 1 :])
    try:
        snapshot = read_result(path)
    except InputError as error:
        assert "a.vtu" in str(error)
    else:
        assert len(snapshot.values) == len(snapshot.positions)


@pytest.mark.parametrize(("shared", "count"), [(3, 4), (9, 5)])
def test_pieces_are_joined_but_a_jump_between_them_stays(tmp_path, shared, count):
    writer, cell = Writer(), [(5, [0, 1, 2])]
    lower = writer.piece(SQUARE[:3], cell, {"T": [1, 2, 3]})
    upper = writer.piece([SQUARE[0], *SQUARE[2:]], cell, {"T": [1, shared, 4]})
    snapshot = read_result(writer.write(tmp_path / "a.vtu", lower, upper))
    assert len(snapshot.values) == count
    assert snapshot.values[snapshot.mesh.cells["triangle"]].tolist() == [[1, 2, 3], [1, shared, 4]]


def test_pvtu_leaves_out_ghost_cells_and_names_a_missing_piece(tmp_path):
    vtu(tmp_path / "0.vtu", cellwise={"T": [10, -1], "vtkGhostType": [0, 1]})
    vtu(tmp_path / "1.vtu", cellwise={"T": [-1, 20], "vtkGhostType": [1, 0]})
    (path := tmp_path / "a.pvtu").write_text(
        '<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>'
        '<Piece Source="0.vtu"/><Piece Source="1.vtu"/></PUnstructuredGrid></VTKFile>'
    )
    snapshot = read_result(path)
    assert (snapshot.values.tolist(), len(snapshot.mesh.points)) == ([10, 20], 4)
    (tmp_path / "1.vtu").unlink()
    with pytest.raises(InputError, match=r"lists '1\.vtu', and there is no such file"):
        read_result(path)


@quick
@given(st.lists(st.integers(0, 999), min_size=1, max_size=3, unique=True))
def test_pvd_gives_the_file_of_each_time(folder, steps):
    for step in steps:
        vtu(folder / f"{step}.vtu", nodal={"T": [step] * 4})
    entries = "".join(f'<DataSet timestep="{s / 10}" part="0" file="{s}.vtu"/>' for s in steps)
    (path := folder / "a.pvd").write_text(f"<VTKFile><Collection>{entries}</Collection></VTKFile>")
    assert read_result(path).values[0] == max(steps)
    assert read_result(path, time=steps[0] * 0.1).values[0] == steps[0]
    assert read_result(path).times == tuple(sorted(step / 10 for step in steps))


def test_boundary_cells_and_stray_points_are_left_out(tmp_path):
    cells = [(3, [0, 1]), TRIANGLES[0], (1, [2]), TRIANGLES[1]]
    points = [*SQUARE, (9, 9, 9)]
    path = vtu(tmp_path / "a.vtu", points=points, cells=cells, cellwise={"T": [np.nan, 1, 0, 2]})
    snapshot = read_result(path)
    assert snapshot.values.tolist() == [1, 2]
    assert snapshot.positions == pytest.approx(np.array([(2, 1, 0), (1, 2, 0)]) / 3)
    assert snapshot.notes == ("points left out, because they belong to no cell: 1",)


@pytest.mark.parametrize(("cellwise", "location"), [([2, 3], "nodes"), ([2.5, 3], "cells")])
def test_of_nodes_and_cells_the_computed_one_is_taken(tmp_path, cellwise, location):
    path = vtu(tmp_path / "a.vtu", nodal={"T": [1, 2, 3, 5]}, cellwise={"T": cellwise})
    assert read_result(path).location == location
    assert read_result(path, "T:nodes").values.tolist() == [1, 2, 3, 5]
    assert read_result(path, "T:cells").values.tolist() == cellwise


@pytest.mark.parametrize(("version", "last"), [("2.2", [18, 19]), ("1.0", [19, 18])])
def test_lagrange_hexahedra_of_either_age(tmp_path, version, last):
    points, cells = np.arange(81).reshape(27, 3), [(72, range(27))]
    path = vtu(tmp_path / "a.vtu", version, points=points, cells=cells, nodal={"T": range(27)})
    assert read_result(path).mesh.cells["hexahedron27"][0, 18:20].tolist() == last


BASE = [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0)]
PRISM = [(0, 0, 0), (0, 3, 0), (3, 0, 0), (0, 0, 2), (0, 3, 2), (3, 0, 2)]
L_SHAPE = [(2, 0, 0), (2, 1, 0), (1, 1, 0), (1, 2, 0), (0, 2, 0), (0, 0, 0)]
FRUSTUM = [*BASE, (0.5, 0.5, 1), (1.5, 0.5, 1), (1.5, 1.5, 1), (0.5, 1.5, 1)]


@pytest.mark.parametrize(
    ("vtk_type", "corners", "size", "centroid"),
    [
        (3, [(0, 0, 0), (3, 4, 0)], 5, (1.5, 2, 0)),
        (8, [(0, 0, 0), (2, 0, 0), (0, 1, 0), (2, 1, 0)], 2, (1, 0.5, 0)),
        (9, [(0, 0, 0), (4, 0, 0), (3, 0, 1), (1, 0, 1)], 3, (2, 0, 4 / 9)),
        (7, L_SHAPE, 3, (5 / 6, 5 / 6, 0)),
        (10, [(0, 0, 0), (1, 0, 0), (0, 2, 0), (0, 0, 3)], 1, (0.25, 0.5, 0.75)),
        (14, [*BASE, (1, 1, 3)], 4, (1, 1, 0.75)),
        (13, PRISM, 9, (1, 1, 1)),
        (12, FRUSTUM, 7 / 3, (1, 1, 11 / 28)),
    ],
)
def test_cell_values_sit_at_true_centroids(tmp_path, vtk_type, corners, size, centroid):
    points, cells = np.add(corners, 100), [(vtk_type, range(len(corners)))]
    snapshot = read_result(vtu(tmp_path / "a.vtu", points=points, cells=cells, cellwise={"T": [1]}))
    assert snapshot.positions[0] - 100 == pytest.approx(centroid, abs=1e-12)
    assert sizes_and_centroids(snapshot.mesh)[0] == pytest.approx([size])


@pytest.mark.parametrize(
    ("piece", "cause"),
    [
        ({"nodal": {"T": [1, np.nan, 3, 4]}}, r"NaN at 1 of 4 points, the first at \(1, 0, 0\)"),
        ({"nodal": {"T": [1, np.inf, 3, 4]}}, "infinite"),
        ({"nodal": {"T": [1, 2, 3]}}, "3 entries where 4 are due"),
        ({"nodal": {"T": SQUARE}}, "3 components"),
        ({"nodal": {"u": [1] * 4, "v": [2] * 4}}, "--field: u, v"),
        ({"nodal": {"T": [1] * 4}, "cells": [(5, [0, 1, 4])]}, "point that is not in the file"),
        ({"nodal": {"T": [1] * 4}, "cells": [(42, [0, 1, 2, 3])]}, "polyhedra"),
        ({"cellwise": {"T": [1]}, "cells": [(5, [0, 1, 1])]}, "no extent"),
        ({}, "no field"),
    ],
)
def test_refusals_name_their_cause(tmp_path, capsys, piece, cause):
    with pytest.raises(InputError, match=cause):
        read_result(vtu(tmp_path / "a.vtu", **piece))
    assert capsys.readouterr() == ("", "")


@quick
@given(temperatures, st.booleans(), st.sampled_from(["4.2", "5.1"]), st.floats(0, 0.999))
def test_legacy_files_read_whole_or_not_at_all(folder, values, binary, version, share):
    cells = [("line", [[0, 1]]), ("triangle", [[0, 1, 2], [0, 2, 3]])]
    mesh = meshio.Mesh(np.array(SQUARE, float), cells, point_data={"T": values})
    meshio.vtk.write(path := folder / "a.vtk", mesh, binary=binary, fmt_version=version)
    snapshot = read_result(path)
    assert snapshot.values.tolist() == values
    assert {k: v.tolist() for k, v in snapshot.mesh.cells.items()} == dict(cells[1:])
    path.write_bytes(path.read_bytes()[: int(share * (path.stat().st_size - 1))])
    with pytest.raises(InputError, match=r"a\.vtk"):
        read_result(path)


def test_legacy_structured_grid_with_a_time_and_metadata(tmp_path):
    (path := tmp_path / "a.vtk").write_text(
        "# vtk DataFile Version 2.0\n\nASCII\nDATASET STRUCTURED_POINTS\n"
        "FIELD FieldData 1\nTIME 1 1 double\n2.5\n"
        "DIMENSIONS 3 2 1\nORIGIN 1 0 0\nSPACING 2 1 1\nCELL_DATA 2\n"
        "VECTORS q float\n1 0 0 1 0 0\nMETADATA\nCOMPONENT_NAMES\nx\n\n\nINFORMATION 0\n\n"
        "SCALARS my%20heat double\nLOOKUP_TABLE default\n3.0D+02 310\n"
    )
    snapshot = read_result(path)
    assert (snapshot.field, snapshot.time, snapshot.values.tolist()) == ("my heat", 2.5, [300, 310])
    assert snapshot.positions.tolist() == [[2, 0.5, 0], [4, 0.5, 0]]
    with pytest.raises(InputError, match=r"no record at time 2; the nearest is at 2\.5"):
        read_result(path, time=2)
